package doctor

import (
	"context"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
)

// maxSkew is how far apart the failure tests have the clocks.
const maxSkew = 10 * time.Second

var wildcard = regexp.MustCompile(`\{\w+\}`)

// function sends a request that only the function itself can refuse: a method that no route has, or an empty message.
func (d *Doctor) function(ctx context.Context, f topology.Function) Finding {
	var a answer
	var refused bool
	if len(f.Routes) > 0 {
		a = d.ask(ctx, http.MethodOptions,
			d.origin.String()+wildcard.ReplaceAllString(strings.TrimSuffix(f.Routes[0], "{$}"), "doctor"), nil, nil)
		refused = a.is(http.StatusMethodNotAllowed)
	} else {
		empty := etree.NewElement(f.Calls[0].Message.Local)
		empty.CreateAttr("xmlns", f.Calls[0].Message.Space)
		a = d.ask(ctx, http.MethodPost, d.origin.String()+topology.SOAPPath, http.Header{"Content-Type": {soap.ContentType}}, soap.Wrap(empty))
		refused = a.isOurs() && strings.Contains(string(a.body), fault.InvalidXML.Code)
	}
	switch {
	case refused:
		return d.onTime(f.Name, a)
	case a.is(http.StatusNotFound) && (f.Evidence || f.Admin || f.OpenID):
		return Finding{Subject: f.Name, Seen: "not in the config"}
	case a.err == nil && !a.isOurs():
		return Finding{f.Name, a.String(), "Let the balancer or firewall pass every path and method on to the gateway."}
	}
	return Finding{f.Name, a.String(), "Read why it is not ready: kubectl get ksvc " + f.Name + ", and then its log."}
}

// onTime reads the clock of the replica that answered.
func (d *Doctor) onTime(subject string, a answer) Finding {
	theirs, err := http.ParseTime(a.Header.Get("Date"))
	if err != nil {
		return Finding{Subject: subject, Seen: "answers, with no Date to check its clock by"}
	}
	if skew := theirs.Sub(a.at).Abs(); skew > maxSkew {
		return Finding{
			subject, fmt.Sprintf("its clock is %v from this machine's", skew.Round(time.Second)), "Run NTP on the nodes, and on this machine.",
		}
	}
	return Finding{Subject: subject, Seen: "answers, and its clock is right"}
}

func (d *Doctor) redis(ctx context.Context) Finding {
	return store("Redis", d.get(ctx, topology.LoginPath+"?ticket=none"))
}

func (d *Doctor) database(ctx context.Context) Finding {
	return store("PostgreSQL", d.get(ctx, topology.Fill(topology.PaymentPath, "none")))
}

// store reads the answer to a page that does not exist. Only the store can say so.
func store(name string, a answer) Finding {
	if a.isOurs() && a.StatusCode < http.StatusInternalServerError && a.StatusCode != http.StatusTooManyRequests {
		return Finding{Subject: name, Seen: "answers"}
	}
	return Finding{name, a.String(), "Find the request's cause in the logs. Check the store, the address in its Secret and the egress rules."}
}
