package sandbox

// LTIDEntry is empty.
type LTIDEntry struct{}

func prepareLTID(_ string, _ Sites) (LTIDEntry, error) { return LTIDEntry{}, nil }

func addLTID(*pages) error { return nil }
