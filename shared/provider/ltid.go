package provider

func ltID(World) Providers { return nil }
