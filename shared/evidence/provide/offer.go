package provide

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// match finds the offer and the distribution that a request means, or says why there is none.
func match(request edm.Request, offers []catalogue.Offer) (offer catalogue.Offer, form catalogue.Distribution, refusal *evidence.Verdict) {
	i := slices.IndexFunc(offers, func(o catalogue.Offer) bool {
		return o.Type.State == catalogue.Enabled && o.Institution.Code == request.Provider.ID.Value
	})
	if i < 0 {
		return offer, form, evidence.Failure(edm.NotFound, "this provider does not offer that evidence type")
	}
	offer = offers[i]
	if offer.Type.AboutCompany != (request.Subject.Legal != nil) {
		return offer, form, evidence.Failure(edm.Unsupported, "this evidence type is not about that kind of person")
	}
	form, refusal = distribution(request, offer.Type.Distributions)
	return offer, form, refusal
}

// distribution picks the first form asked for that is offered, or says why the preferred one is not.
func distribution(request edm.Request, all []catalogue.Distribution) (form catalogue.Distribution, refusal *evidence.Verdict) {
	for _, asked := range request.Distributions() {
		fitting, why := fit(asked, request.Version, all)
		if why == nil {
			return inLanguage(request, fitting), nil
		}
		refusal = cmp.Or(refusal, why)
	}
	return form, refusal
}

// PDF is the format of a readable version.
const PDF = "application/pdf"

// readableForm returns our PDF if the request would like one beside a form that is not.
func readableForm(request edm.Request, form catalogue.Distribution, all []catalogue.Distribution) catalogue.Distribution {
	wanted := slices.ContainsFunc(inFormat(request, form.Format),
		func(d edm.Distribution) bool { return slices.Contains(d.Associated, edm.HumanReadable) })
	fitting, lack := fit(edm.Distribution{Format: PDF}, request.Version, all)
	if !wanted || lack != nil || strings.EqualFold(form.Format, PDF) {
		return catalogue.Distribution{}
	}
	return inLanguage(request, fitting)
}

// fit returns the distributions in a format and data model.
func fit(asked edm.Distribution, v edm.Version, all []catalogue.Distribution) ([]catalogue.Distribution, *evidence.Verdict) {
	fitting := slices.DeleteFunc(slices.Clone(all), func(d catalogue.Distribution) bool { return !strings.EqualFold(d.Format, asked.Format) })
	if len(fitting) == 0 {
		return nil, evidence.Failure(edm.Unsupported, "the evidence is not offered in that format")
	}
	fitting = slices.DeleteFunc(fitting, func(d catalogue.Distribution) bool {
		if asked.ConformsTo == "" {
			return d.Profile != ""
		}
		offered := named(d, v)
		return offered.ConformsTo != asked.ConformsTo || offered.Transformation != asked.Transformation
	})
	if len(fitting) == 0 {
		return nil, evidence.Failure(edm.UnresolvedReference, "the evidence is not offered in that data model or transformation")
	}
	return fitting, nil
}

// named returns a distribution as a version's messages name it.
func named(d catalogue.Distribution, v edm.Version) edm.Distribution {
	if v.HasTransformations() {
		return edm.Distribution{Format: d.Format, ConformsTo: d.ConformsTo, Transformation: d.Profile}
	}
	return edm.Distribution{Format: d.Format, ConformsTo: cmp.Or(d.Profile, d.ConformsTo)}
}

// inLanguage picks, of one format, a language asked for, or else English. A missing one is no reason to refuse.
func inLanguage(request edm.Request, fitting []catalogue.Distribution) catalogue.Distribution {
	var wanted []string
	for _, asked := range inFormat(request, fitting[0].Format) {
		if wanted = append(wanted, asked.Languages...); len(asked.Languages) == 0 {
			wanted = append(wanted, request.Language)
		}
	}
	for _, language := range append(wanted, request.Language, string(lang.English)) {
		if i := slices.IndexFunc(fitting,
			func(d catalogue.Distribution) bool { return strings.EqualFold(string(d.Language), language) }); i >= 0 {
			return fitting[i]
		}
	}
	return fitting[0]
}

// inFormat returns the forms that a request accepts in one format.
func inFormat(request edm.Request, format string) []edm.Distribution {
	return slices.DeleteFunc(request.Distributions(), func(d edm.Distribution) bool { return !strings.EqualFold(d.Format, format) })
}

// outage returns the answer for a data service that is off, or nil.
func outage(service catalogue.DataService, now time.Time) *evidence.Verdict {
	switch {
	case !service.Outage.Covers(now):
		return nil
	case service.Outage.Until.IsZero():
		return evidence.Failure(edm.QueryFailed, "the data service is switched off")
	}
	return &evidence.Verdict{Outcome: evidence.Unavailable, Available: service.Outage.Until}
}
