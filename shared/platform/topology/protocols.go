package topology

// The namespaces by which the gateway tells SOAP calls apart.
const (
	AuthenticationNamespace = "http://www.epaslaugos.lt/services/authentication"
	HealthNamespace         = "http://viisp.ivpk.lt/systemHealth"
	PaymentNamespace        = "http://www.epaslaugos.lt/services/payment"
)

// The addresses in the specifications. Clients also use older ones.
const (
	SOAPPath           = "/portal/authenticationServices/auth"
	LoginPath          = "/portal/external/services/authentication/v2/"
	PaymentRequestPath = "/PaymentBroker/external/services/payment/v2"
)
