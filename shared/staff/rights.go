// Package staff says who the administrators are, what each may do, and who may grant what.
package staff

import (
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Kind says whose an administrator is. It is also how the names of their rights start.
type Kind string

// The kinds.
const (
	// Internal administrators run the platform.
	Internal Kind = "INT"
	// External administrators work for one institution, and reach nothing else.
	External Kind = "EXT"
)

// Right is something that an administrator may do.
type Right string

// The rights.
const (
	IntUserView             Right = "INT_USER_VIEW"
	IntUserManage           Right = "INT_USER_MANAGE"
	IntEntitiesView         Right = "INT_ENTITIES_VIEW"
	IntEntitiesManage       Right = "INT_ENTITIES_MANAGE"
	IntPortalView           Right = "INT_PORTAL_VIEW"
	IntPortalManage         Right = "INT_PORTAL_MANAGE"
	IntDataServiceView      Right = "INT_DATA_SERVICE_VIEW"
	IntDataServiceManage    Right = "INT_DATA_SERVICE_MANAGE"
	IntEvidenceConfigManage Right = "INT_EVIDENCE_CONFIG_MANAGE"
	IntSystemManage         Right = "INT_SYSTEM_MANAGE"
	IntAdminAuditMonitor    Right = "INT_ADMIN_AUDIT_MONITOR"
	IntIncomingMonitor      Right = "INT_EVIDENCE_AUDIT_INCOMING_MONITOR"
	IntOutgoingMonitor      Right = "INT_EVIDENCE_AUDIT_OUTGOING_MONITOR"
	IntSERMonitor           Right = "INT_SER_EVIDENCE_MONITOR"
	IntServiceView          Right = "INT_SERVICE_VIEW"
	IntSignInAuditMonitor   Right = "INT_SIGN_IN_AUDIT_MONITOR"
	IntPaymentView          Right = "INT_PAYMENT_VIEW"
	IntPaymentManage        Right = "INT_PAYMENT_MANAGE"

	ExtUserView          Right = "EXT_USER_VIEW"
	ExtUserManage        Right = "EXT_USER_MANAGE"
	ExtInstitutionManage Right = "EXT_INSTITUTION_MANAGE"
	ExtPortalView        Right = "EXT_PORTAL_VIEW"
	ExtPortalManage      Right = "EXT_PORTAL_MANAGE"
	ExtOutgoingMonitor   Right = "EXT_EVIDENCE_AUDIT_OUTGOING_MONITOR"
	ExtSERMonitor        Right = "EXT_SER_EVIDENCE_MONITOR"
)

var rights = []struct {
	right  Right
	lt, en string
}{
	{IntUserView, "Peržiūrėti naudotojus", "View users"},
	{IntUserManage, "Valdyti naudotojus", "Manage users"},
	{IntEntitiesView, "Peržiūrėti institucijas", "View institutions"},
	{IntEntitiesManage, "Valdyti institucijas", "Manage institutions"},
	{IntPortalView, "Peržiūrėti portalus", "View portals"},  //nolint:misspell // Lithuanian
	{IntPortalManage, "Valdyti portalus", "Manage portals"}, //nolint:misspell // Lithuanian
	{IntDataServiceView, "Peržiūrėti duomenų servisus", "View data services"},
	{IntDataServiceManage, "Valdyti duomenų servisus", "Manage data services"},
	{IntEvidenceConfigManage, "Valdyti teikiamus įrodymus ir transformacijas", "Manage provided evidence and transformations"},
	{IntSystemManage, "Valdyti nustatymus, klasifikatorius ir užduotis", "Manage settings, classifiers and jobs"},
	{IntAdminAuditMonitor, "Stebėti administratorių veiksmus", "Monitor administrators' actions"},
	{IntIncomingMonitor, "Stebėti gaunamas užklausas", "Monitor incoming requests"},
	{IntOutgoingMonitor, "Stebėti siunčiamas užklausas", "Monitor outgoing requests"},
	{IntSERMonitor, "Peržiūrėti SER gautus įrodymus", "See evidence received through SER"},
	{IntServiceView, "Peržiūrėti paslaugas, bankus ir sutartis", "View services, banks and contracts"},
	{IntSignInAuditMonitor, "Stebėti prisijungimus", "Monitor sign-ins"},
	{IntPaymentView, "Peržiūrėti mokėjimus", "View payments"},
	{IntPaymentManage, "Valdyti mokėjimus", "Manage payments"},

	{ExtUserView, "Peržiūrėti institucijos naudotojus", "View the institution's users"},
	{ExtUserManage, "Valdyti institucijos naudotojus", "Manage the institution's users"},
	{ExtInstitutionManage, "Keisti institucijos duomenis", "Change the institution's details"},
	{ExtPortalView, "Peržiūrėti institucijos portalus", "View the institution's portals"},  //nolint:misspell // Lithuanian
	{ExtPortalManage, "Valdyti institucijos portalus", "Manage the institution's portals"}, //nolint:misspell // Lithuanian
	{ExtOutgoingMonitor, "Stebėti institucijos siunčiamas užklausas", "Monitor the institution's outgoing requests"},
	{ExtSERMonitor, "Peržiūrėti institucijos SER gautus įrodymus", "See evidence that the institution received through SER"},
}

// Rights lists those that an administrator of the kind can hold.
func (k Kind) Rights() (all []Right) {
	for _, row := range rights {
		if row.right.Kind() == k {
			all = append(all, row.right)
		}
	}
	return all
}

// Kind returns who can hold the right.
func (r Right) Kind() Kind {
	prefix, _, _ := strings.Cut(string(r), "_")
	return Kind(prefix)
}

// Label says what the right allows.
func (r Right) Label() lang.Text {
	for _, row := range rights {
		if row.right == r {
			return lang.Text{LT: row.lt, EN: row.en}
		}
	}
	return lang.Text{EN: string(r)}
}

// covers is also true of the right to view what r manages.
func (r Right) covers(other Right) bool {
	subject, manages := strings.CutSuffix(string(r), "_MANAGE")
	return r == other || manages && string(other) == subject+"_VIEW"
}
