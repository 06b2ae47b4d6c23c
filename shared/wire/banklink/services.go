package banklink

import "strings"

// Service is VK_SERVICE, the kind of a message.
type Service string

// SignInReplies gives the reply to each sign-in request.
var SignInReplies = map[Service]Service{"4001": "3002", "4002": "3003", "4011": "3012", "4012": "3013"}

// standardLists are the fields that each service signs, in order.
var standardLists = map[Service][]string{
	"4001": list("SND_ID REPLY RETURN DATE TIME"),
	"3002": list("USER DATE TIME SND_ID INFO"),
	"4002": list("SND_ID REC_ID NONCE RETURN"),
	"3003": list("SND_ID REC_ID NONCE INFO"),
	"4011": list("SND_ID REPLY RETURN DATETIME RID"),
	"3012": list("USER DATETIME SND_ID REC_ID USER_NAME USER_ID COUNTRY OTHER TOKEN RID"),
	"4012": list("SND_ID REC_ID NONCE RETURN DATETIME RID"),
	"3013": list("DATETIME SND_ID REC_ID NONCE USER_NAME USER_ID COUNTRY OTHER TOKEN RID"),
}

func list(names string) []string {
	fields := []string{"VK_SERVICE", "VK_VERSION"}
	for name := range strings.FieldsSeq(names) {
		fields = append(fields, "VK_"+name)
	}
	return fields
}
