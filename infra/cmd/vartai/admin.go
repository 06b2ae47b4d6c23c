package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/contact"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/staff"
)

func defineAdmin(flags *flag.FlagSet) action {
	a := staff.Administrator{Rights: staff.Internal.Rights()}
	open := storeFlags(flags)
	flags.StringVar((*string)(&a.PersonalCode), "personal-code", "", "the personal `CODE` with which they sign in")
	flags.StringVar(&a.FirstName, "first-name", "", "their first `NAME`")
	flags.StringVar(&a.LastName, "last-name", "", "their last `NAME`")
	flags.StringVar(&a.Email, "email", "", "their e-mail `ADDRESS`, which names them in the audit trail")

	return func(ctx context.Context, arguments []string, out io.Writer) error {
		if arguments[0] != "create" {
			return fmt.Errorf("%q is not an action: use create", arguments[0])
		}
		if err := checkAdministrator(a); err != nil {
			return err
		}
		store, err := open(ctx)
		if err != nil {
			return err
		}
		defer store.Close()
		a.ID, a.Email = uuid.NewString(), strings.ToLower(a.Email)
		record := recordOf(ctx, "admin create", audit.Admin{
			Action: audit.Create, Resource: "USER", ResourceID: a.ID,
			Body: map[string]string{"first_name": a.FirstName, "last_name": a.LastName, "email": a.Email},
		})
		if err := store.SaveAdministrator(ctx, a, record); err != nil {
			return err
		}
		fmt.Fprintf(out, "%s has every internal right, and can sign in at %s\n", a.Name(), topology.AdminPath)
		return nil
	}
}

func checkAdministrator(a staff.Administrator) (faults error) {
	if _, err := signin.ParsePersonalCode(string(a.PersonalCode)); err != nil {
		faults = fmt.Errorf("--personal-code: %w", err)
	}
	if !charset.IsText(a.FirstName, staff.MaxName) || !charset.IsText(a.LastName, staff.MaxName) {
		faults = errors.Join(faults, fmt.Errorf("--first-name and --last-name are required, each of up to %d characters", staff.MaxName))
	}
	if _, ok := contact.ParseEmail(a.Email); !ok {
		faults = errors.Join(faults, errors.New("--email must be one plain address"))
	}
	return faults
}
