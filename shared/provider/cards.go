package provider

func cards(World) Providers { return nil }
