package provider

func eidas(World) Providers { return nil }
