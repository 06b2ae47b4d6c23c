package config

// Card is empty.
type Card struct {
	// Required.
	ID string `yaml:"id"`
}

func (*Card) check(checker) {}
