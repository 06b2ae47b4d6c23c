package client_test

import (
	"crypto/rand"
	"fmt"
	"log"
	"net/http"
	"net/url"
	"os"

	"github.com/vartai-gateway/vartai/shared/client"
)

// A whole service. Run `vartai dev` in the same folder, and open http://127.0.0.1:3000/sign-in.
func Example() {
	keyFile, err := os.ReadFile(".vartai/service.key")
	if err != nil {
		log.Fatal(err)
	}
	key, err := client.ParseKey(keyFile)
	if err != nil {
		log.Fatal(err)
	}
	platform, err := os.ReadFile(".vartai/platform.crt")
	if err != nil {
		log.Fatal(err)
	}
	vartai, err := client.New(client.Config{
		URL: "http://127.0.0.1:8080", PID: "VSID000000000001", Key: key, PlatformCertificates: [][]byte{platform},
	})
	if err != nil {
		log.Fatal(err)
	}
	guard := client.Guard{Client: vartai, Secret: []byte(rand.Text() + rand.Text())}

	http.HandleFunc("GET /sign-in", func(w http.ResponseWriter, r *http.Request) {
		ticket, cookie, err := guard.Start(r.Context(), client.Request{
			Subject:     []string{"lt-personal-code", "firstName", "lastName"},
			PostbackURL: "http://127.0.0.1:3000/back",
		})
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadGateway)
			return
		}
		http.SetCookie(w, &http.Cookie{Name: "sign-in", Value: cookie, HttpOnly: true, SameSite: http.SameSiteLaxMode})
		http.Redirect(w, r, vartai.LoginURL(ticket, "en"), http.StatusSeeOther)
	})

	// The postback is a cross-site POST, which comes without our cookie. A redirect gets it back.
	http.HandleFunc("POST /back", func(w http.ResponseWriter, r *http.Request) {
		query := url.Values{"ticket": {r.FormValue("ticket")}, "customData": {r.FormValue("customData")}}
		http.Redirect(w, r, "/welcome?"+query.Encode(), http.StatusSeeOther)
	})

	http.HandleFunc("GET /welcome", func(w http.ResponseWriter, r *http.Request) {
		cookie, err := r.Cookie("sign-in")
		if err != nil {
			http.Error(w, client.ErrOtherBrowser.Error(), http.StatusForbidden)
			return
		}
		who, err := guard.Collect(r.Context(), r.FormValue("ticket"), r.FormValue("customData"), cookie.Value)
		if err != nil {
			http.Error(w, err.Error(), http.StatusForbidden)
			return
		}
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		fmt.Fprintln(w, "Hello,", who.Subject["firstName"], who.Subject["lastName"])
	})
	log.Fatal(http.ListenAndServe("127.0.0.1:3000", nil))
}
