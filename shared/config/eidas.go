package config

// EIDAS is empty.
type EIDAS struct{}

func (*EIDAS) check(checker) {}
