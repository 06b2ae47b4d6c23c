package config

// Transformations are the settings of the engines that make documents.
type Transformations struct{}

func (t *Transformations) check(checker) {}
