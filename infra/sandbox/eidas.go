package sandbox

// EIDASEntry is empty.
type EIDASEntry struct{}

func prepareEIDAS(_ string, _ Sites) (EIDASEntry, error) { return EIDASEntry{}, nil }

func addEIDAS(*pages) error { return nil }
