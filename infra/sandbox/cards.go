package sandbox

// CardsEntry is empty.
type CardsEntry struct{}

func prepareCards(_ string, _ Sites) (CardsEntry, error) { return CardsEntry{}, nil }

func addCards(*pages) error { return nil }
