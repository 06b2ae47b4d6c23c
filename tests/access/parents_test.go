package access

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func childsProfile(w *world, parent way) *rig.Browser {
	b := w.page(signedIn(w.Platform, parent), topology.ProfilePath)
	return b.Open(b.Link(sandbox.Child.FirstName))
}

func TestWhatAParentSavedEndsWithTheirRight(t *testing.T) {
	const address = "Tėvo g. 1"
	for name, parent := range map[string]way{"a resident": byCard(ceslovas), "a linked foreigner": asJanis(signin.High)} {
		t.Run(name, func(t *testing.T) {
			w := start(t, "")
			w.linkJanis(ceslovas)
			w.setParents(sandbox.Child, ceslovas, ula)
			childsProfile(w, parent).Fill("action", "save", "address", address)
			other := childsProfile(w, byBank(ula))
			require.Contains(t, other.Source, address)
			require.Equal(t, "set_at_higher_level", other.Fill("action", "save", "address", "Mamos g. 2").Problem())

			w.setParents(sandbox.Child, ula)
			other = childsProfile(w, byBank(ula))
			require.NotContains(t, other.Source, address)
			require.Contains(t, other.Fill("action", "save", "address", "Mamos g. 2").Text(), "Saved")
		})
	}

	t.Run("the child comes of age", func(t *testing.T) {
		w := start(t, "")
		w.setParents(sandbox.Child, ceslovas)
		childsProfile(w, byCard(ceslovas)).Fill("action", "save", "address", address)
		herself := func(b *rig.Browser) *rig.Browser {
			packet := w.Packet()
			packet.PersonCode = sandbox.Child.PersonalCode
			return b.Press("provider", w.Bank.ID).Submit(w.BankForm(packet))
		}
		require.Contains(t, w.page(signedIn(w.Platform, herself), topology.ProfilePath).Source, address)

		born, _ := signin.PersonalCode(sandbox.Child.PersonalCode).Birthday()
		w.Advance(born.AddDate(18, 0, 0).Sub(w.Now()) + time.Hour)
		adult := w.page(signedIn(w.Platform, herself), topology.ProfilePath)
		require.NotContains(t, adult.Source, address)
		require.Contains(t, adult.Fill("action", "save", "address", "Sava g. 3").Text(), "Saved")
	})
}
