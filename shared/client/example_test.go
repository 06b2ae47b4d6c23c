package client_test

import (
	"fmt"
	"log"
	"net/http"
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

	http.HandleFunc("GET /sign-in", func(w http.ResponseWriter, r *http.Request) {
		ticket, err := vartai.Start(r.Context(), client.Request{
			Subject:     []string{"lt-personal-code", "firstName", "lastName"},
			PostbackURL: "http://127.0.0.1:3000/back",
		})
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadGateway)
			return
		}
		http.SetCookie(w, &http.Cookie{Name: "ticket", Value: ticket, HttpOnly: true, SameSite: http.SameSiteLaxMode})
		http.Redirect(w, r, vartai.LoginURL(ticket, "en"), http.StatusSeeOther)
	})

	// The postback is a cross-site POST, which comes without our cookie. A redirect gets it back.
	http.Handle("POST /back", http.RedirectHandler("/welcome", http.StatusSeeOther))

	// Collecting the ticket in the cookie, not the posted one, means that nobody can finish
	// a sign-in in a browser that did not start it.
	http.HandleFunc("GET /welcome", func(w http.ResponseWriter, r *http.Request) {
		cookie, err := r.Cookie("ticket")
		if err != nil {
			http.Redirect(w, r, "/sign-in", http.StatusSeeOther)
			return
		}
		who, err := vartai.Collect(r.Context(), cookie.Value)
		if err != nil {
			http.Error(w, err.Error(), http.StatusForbidden)
			return
		}
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		fmt.Fprintln(w, "Hello,", who.Subject["firstName"], who.Subject["lastName"])
	})
	log.Fatal(http.ListenAndServe("127.0.0.1:3000", nil))
}
