package yamlfile

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"
)

func TestWhatYAMLAllowsAndWeDoNotIsNamed(t *testing.T) {
	var manyKeys strings.Builder
	for i := range 2 * maxFaults {
		fmt.Fprintf(&manyKeys, "k%d: 1, ", i)
	}
	for text, want := range map[string]string{
		"list: [&a {name: A}, {<<: *a}]": "list[1].<<: merging is not supported",
		"list: [{name: &a null}, *a]":    "list[1]: is empty",
		"list: &a [*a]":                  "limit of 1000000 values",
		"{" + manyKeys.String() + "}":    "limit of 1000 that are listed",
		"list: [&a {" + manyKeys.String() + "}" + strings.Repeat(", *a", 1000) + "]": "limit of 1000000 values",
	} {
		var into struct {
			List []struct {
				Name string `yaml:"name"`
			} `yaml:"list"`
		}
		r := &Report{}
		Decode(r, fstest.MapFS{"f": {Data: []byte(text)}}, "f", &into)
		require.ErrorContains(t, r.Err(), want)
	}
}
