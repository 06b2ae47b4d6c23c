package merchant

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/vartai-gateway/vartai/shared/payment"
)

const (
	standardPurposeLength = 95
	// sepaPurposeLength is what a transfer in euros carries.
	sepaPurposeLength = 140

	beforeStamp = " Nr. "
)

// PurposeRoom returns how many characters of a service's message fit beside our stamp.
func (m Merchant) PurposeRoom() int {
	return cmp.Or(m.PurposeLength, standardPurposeLength) - len(beforeStamp) - payment.StampLength
}

// Purpose returns what the bank is sent of a service's message, and whether any of it was cut.
// Words go from the end, but those with a digit go last, as does the word before each: they are
// likely to be a case's number and its label.
func (m Merchant) Purpose(message string) (kept string, cut bool) {
	words := strings.Fields(message)
	excess := utf8.RuneCountInString(strings.Join(words, " ")) - m.PurposeRoom()
	cut = excess > 0
	numbered := func(word string) bool { return strings.ContainsFunc(word, unicode.IsDigit) }
	whole := slices.Clone(words)
	for _, reach := range []int{2, 1} { // the labels go in the second round
		for i := len(words) - 1; i >= 0 && excess > 0; i-- {
			word := []rune(words[i])
			switch {
			case len(word) == 0 || slices.ContainsFunc(whole[i:min(i+reach, len(whole))], numbered):
			case len(word) > excess:
				words[i], excess = string(word[:len(word)-excess]), 0
			default:
				words[i], excess = "", excess-len(word)-len(" ")
			}
		}
	}
	return m.fit(strings.Join(words, " "), m.PurposeRoom()), cut
}
