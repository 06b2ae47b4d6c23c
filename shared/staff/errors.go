package staff

import (
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// The administration portal.
var (
	ErrRightLacking = fault.NewKind("right_lacking", http.StatusForbidden,
		"Neturite teisės atlikti šio veiksmo.",
		"You do not have the right to do this.")
	ErrSetByPlatform = fault.NewKind("set_by_platform", http.StatusForbidden,
		"Tai nustatė platformos administratoriai, todėl pakeisti gali tik jie.",
		"The platform's administrators set this, so only they can change it.")
	ErrNotAnAdministrator = fault.NewKind("not_an_administrator", http.StatusForbidden,
		"Jums nesuteikta prieiga prie administravimo portalo arba ji sustabdyta.",
		"You have no access to the administration portal, or it has been blocked.")
	ErrFormInvalid = fault.NewKind("form_invalid", http.StatusUnprocessableEntity,
		"Formoje yra klaidų. Ištaisykite jas ir bandykite dar kartą.",
		"The form has mistakes. Correct them and try again.")
	ErrRunFailed = fault.NewKind("run_failed", http.StatusUnprocessableEntity,
		"Veiksmo atlikti nepavyko. Priežastis nurodyta toliau.",
		"That did not work. The cause is below.")
	ErrLastUserManager = fault.NewKind("last_user_manager", http.StatusConflict,
		"Turi likti bent vienas aktyvus vidinis administratorius, galintis valdyti naudotojus.",
		"At least one active internal administrator who can manage users must remain.")
)
