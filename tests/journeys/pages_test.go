package journeys

import (
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestEveryTemplateIsWholeInBothLanguages(t *testing.T) {
	markup, seen := regexp.MustCompile(`{{.*?}}|</?[a-z0-9]+`), 0
	require.NoError(t, filepath.WalkDir(rig.Root(), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".html") {
			return err
		}
		source := string(rig.Read(t, path))
		lt, err := web.Translate(source, lang.Lithuanian)
		require.NoError(t, err, path)
		en, _ := web.Translate(source, lang.English)
		require.ElementsMatch(t, markup.FindAllString(lt, -1), markup.FindAllString(en, -1), path)
		require.NotRegexp(t, `\[\[|\]\]|\|\|`, en, path)
		seen++
		return nil
	}))
	require.Positive(t, seen)
}

func TestEveryItemAndMeansHasALabel(t *testing.T) {
	for _, item := range slices.Concat(signin.Attributes, signin.Information) {
		require.NotEmpty(t, item.Label().LT, item)
	}
	for _, means := range signin.AllMeans {
		require.NotEmpty(t, means.Label().LT, means)
	}
}
