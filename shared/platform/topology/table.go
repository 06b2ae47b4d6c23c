package topology

import (
	"encoding/xml"
	"slices"

	"github.com/vartai-gateway/vartai/events"
)

// Functions lists every function.
var Functions = []Function{
	Gateway, TicketIssue, SignIn, ProviderCallback, DataPickup, SSORestore, OpenID, PaymentStart, PaymentCallback, PaymentNotify,
	EvidenceAPI, EvidenceRequest, EvidenceInbox, EvidenceProvide,
	EvidenceTransform, EvidencePreview, EvidenceSend, EvidenceTimeout, Housekeeping,
	Admin,
}

// The functions.
var (
	Gateway = Function{
		Name:   "gateway",
		Public: true,
		Routes: []string{AssetsPath, AddressPath},
		Needs:  []Need{Redis},
	}
	TicketIssue = Function{
		Name:   "ticket-issue",
		Lane:   SignIns,
		Routes: slices.Concat(SOAPPaths, []string{CertificatePath}),
		Calls:  []Call{InitAuthentication, Echo},
		Needs:  []Need{Redis, SealingKeys, SigningKeys},
	}
	SignIn = Function{
		Name: "sign-in",
		Lane: SignIns,
		Routes: slices.Concat(LoginPaths, OldCataloguePaths, []string{
			FlowPath, ChoosePath, RolePath, DecidePath,
			HomePath, CataloguePattern, SignOutPath, ProfilePath, ConsentsPath, MandatesPath, RecordPath, RecordFilePath,
		}),
		Needs: []Need{Redis, Database, SealingKeys, PartnerSecrets},
	}
	ProviderCallback = Function{
		Name:   "provider-callback",
		Lane:   SignIns,
		Routes: []string{CallbackPath},
		Needs:  []Need{Redis, Database, SealingKeys, PartnerSecrets},
	}
	DataPickup = Function{
		Name:  "data-pickup",
		Lane:  SignIns,
		Calls: []Call{GetAuthenticationData},
		Needs: []Need{Redis, SealingKeys, SigningKeys},
	}
	SSORestore = Function{
		Name:   "sso-restore",
		Lane:   SignIns,
		Routes: []string{RestorePath},
		Needs:  []Need{Redis, SealingKeys, SigningKeys},
	}
	OpenID = Function{
		Name:        "openid",
		Lane:        SignIns,
		OpenID:      true,
		Routes:      []string{DiscoveryPath, KeysPath, TokenPath, UserInfoPath, AuthorizePath, LogoutPath, LogoutDecisionPath},
		FromServers: true,
		SlowRoutes:  []string{AuthorizePath, LogoutPath, LogoutDecisionPath},
		Jobs:        []Job{Logouts},
		Needs:       []Need{Redis, Database, SealingKeys, SigningKeys, PartnerSecrets},
	}
	PaymentStart = Function{
		Name:   "payment-start",
		Lane:   Payments,
		Routes: slices.Concat(PaymentRequestPaths, []string{PaymentPath, PaymentSchemaPath}),
		Calls:  []Call{PaymentStatus},
		Needs:  []Need{Database, SigningKeys, PartnerSecrets, Sink},
	}
	PaymentCallback = Function{
		Name:        "payment-callback",
		Lane:        Payments,
		Routes:      []string{PaymentCallbackPath},
		FromServers: true,
		Needs:       []Need{Database, Sink},
	}
	PaymentNotify = Function{
		Name:   "payment-notify",
		Events: []events.Type{events.PaymentChanged},
		Jobs:   []Job{Sweep},
		Needs:  []Need{Database, SigningKeys},
	}
	EvidenceAPI = Function{
		Name:     "evidence-api",
		Lane:     Retrievals,
		Evidence: true,
		Routes: append([]string{
			APITokenPath, APIRefreshPath, APIInitiatePath, APIStatusPath, APIDocumentPath, APICountriesPath, OpenAPIPath,
		}, APIDocsPaths...),
		FromServers: true,
		SlowRoutes:  []string{APITokenPath}, // which is where keys would be guessed
		Needs:       exchangesAnd(Redis),
	}
	EvidenceRequest = Function{
		Name:     "evidence-request",
		Lane:     Retrievals,
		Evidence: true,
		Routes: []string{
			RetrievalPath, RetrievalIdentityPath, RetrievalSearchPath, RetrievalQueryPath,
			RetrievalDocumentPath, RetrievalDecisionPath, SERPath, SERStartPath,
		},
		Events: []events.Type{events.EvidenceReplyReceived},
		Needs:  exchangesAnd(Redis, PartnerSecrets),
	}
	EvidenceInbox = Function{
		Name:        "evidence-inbox",
		Lane:        Provisions,
		Evidence:    true,
		Routes:      []string{DomibusPushPath},
		FromServers: true,
		Jobs:        []Job{Poll},
		Needs:       exchangesAnd(PartnerSecrets),
	}
	EvidenceProvide = Function{
		Name:     "evidence-provide",
		Evidence: true,
		Events:   []events.Type{events.EvidenceRequestReceived, events.EvidenceDataWanted},
		Needs:    exchangesAnd(PartnerSecrets),
	}
	EvidenceTransform = Function{
		Name:     "evidence-transform",
		Evidence: true,
		Events:   []events.Type{events.EvidenceDataFetched, events.EvidenceDocumentsConfirmed},
		Programs: []string{"xsltproc"},
		Needs:    exchangesAnd(PartnerSecrets),
	}
	EvidencePreview = Function{
		Name:     "evidence-preview",
		Lane:     Provisions,
		Evidence: true,
		Routes:   []string{PreviewPath, PreviewIdentityPath, PreviewSelectionPath, PreviewDocumentPath, PreviewDecisionPath, PreviewSupportPath},
		Needs:    exchangesAnd(Redis, PartnerSecrets),
	}
	EvidenceSend = Function{
		Name:     "evidence-send",
		Evidence: true,
		Events:   []events.Type{events.EvidenceMessageDue},
		Jobs:     []Job{Deliver},
		Needs:    exchangesAnd(PartnerSecrets),
	}
	EvidenceTimeout = Function{
		Name:     "evidence-timeout",
		Evidence: true,
		Jobs:     []Job{Expire},
		Needs:    exchangesAnd(),
	}
	Housekeeping = Function{
		Name:           "housekeeping",
		Jobs:           []Job{Relay, Watch, Retention, Chain, Tally, Classifiers, Discover, Procedures},
		DeadLetterSink: true,
		Needs:          exchangesAnd(Redis, SigningKeys),
	}
	Admin = Function{
		Name:     "admin",
		Lane:     Administration,
		Admin:    true,
		Routes:   []string{AdminPath},
		Programs: []string{"xsltproc"},
		Needs:    exchangesAnd(Redis, PartnerSecrets),
	}
)

// exchangesAnd lists what it takes to keep evidence exchanges, after a function's other needs.
func exchangesAnd(others ...Need) []Need { return append(others, Database, Files, SealingKeys, Sink) }

// The jobs.
var (
	// Relay files audit records and publishes notices.
	Relay = Job{"relay", "*/10 * * * * *"}
	// Logouts tells OpenID Connect clients of the sessions that have been ended.
	Logouts = Job{"logouts", "*/10 * * * * *"}
	// Sweep tells services the results that are due, and ends payments whose time is up.
	Sweep = Job{"sweep", "*/10 * * * * *"}
	// Poll takes the messages that no push has announced.
	Poll = Job{"poll", "*/10 * * * * *"}
	// Deliver sends the messages that are due, and asks what became of those sent.
	Deliver = Job{"deliver", "*/10 * * * * *"}
	// Expire ends the exchanges whose time is up, and asks again for work that was dropped.
	Expire = Job{"expire", "*/10 * * * * *"}
	// Retention deletes expired files, and anonymises old exchanges and audit records.
	Retention = Job{"retention", "*/5 * * * *"}
	// Watch reports the metrics that describe stored state.
	Watch = Job{"watch", "* * * * *"}
	// Chain links audit records, and signs a checkpoint.
	Chain = Job{"chain", "* * * * *"}
	// Tally counts each hour's volumes.
	Tally = Job{"tally", "*/5 * * * *"}
	// Classifiers synchronises the classifiers that are due.
	Classifiers = Job{"classifiers", "* * * * *"}
	// Discover looks up the Common Services' addresses again.
	Discover = Job{"discover", "0 * * * *"}
	// Procedures refreshes the names of portals' procedures and requirements.
	Procedures = Job{"procedures", "0 3 * * *"}
)

// The SOAP operations.
var (
	InitAuthentication = Call{
		xml.Name{Space: AuthenticationNamespace, Local: "authenticationRequest"}, events.AuthenticationRequest, events.AuthenticationResponse,
	}
	GetAuthenticationData = Call{
		xml.Name{Space: AuthenticationNamespace, Local: "authenticationDataRequest"}, events.DataRequest, events.DataResponse,
	}
	PaymentStatus = Call{
		xml.Name{Space: PaymentNamespace, Local: "paymentStatusRequest"}, events.PaymentStatusRequest, events.PaymentStatusResponse,
	}
	Echo = Call{
		xml.Name{Space: HealthNamespace, Local: "echo"}, events.Echo, events.EchoResponse,
	}
)
