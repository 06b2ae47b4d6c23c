package sandbox

// BanksEntry is empty.
type BanksEntry struct{}

func prepareBanks(_ string, _ Sites) (BanksEntry, error) { return BanksEntry{}, nil }

func addBanks(*pages) error { return nil }
