package config

// LTID is empty.
type LTID struct{}

func (*LTID) check(checker) {}
