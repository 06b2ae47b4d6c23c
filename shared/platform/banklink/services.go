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

	"1001": list("SND_ID STAMP AMOUNT CURR ACC NAME REF MSG"),
	"1002": list("SND_ID STAMP AMOUNT CURR REF MSG"),
	"1011": list("SND_ID STAMP AMOUNT CURR ACC NAME REF MSG RETURN CANCEL DATETIME"),
	"1012": list("SND_ID STAMP AMOUNT CURR REF MSG RETURN CANCEL DATETIME"),
	"2001": list("SND_ID STAMP AMOUNT CURR ACC PANK NAME REF MSG"),
	"1101": list("SND_ID REC_ID STAMP T_NO AMOUNT CURR REC_ACC REC_NAME SND_ACC SND_NAME REF MSG T_DATE"),
	"1111": list("SND_ID REC_ID STAMP T_NO AMOUNT CURR REC_ACC REC_NAME SND_ACC SND_NAME REF MSG T_DATETIME"),
	"1201": list("SND_ID REC_ID STAMP AMOUNT CURR REC_ACC REC_NAME SND_ACC SND_NAME REF MSG"),
	"1901": list("SND_ID REC_ID STAMP REF MSG"),
	"1902": list("SND_ID REC_ID STAMP REF MSG ERROR_CODE"),
	"1911": list("SND_ID REC_ID STAMP REF MSG"),
}

func list(names string) []string {
	fields := []string{"VK_SERVICE", "VK_VERSION"}
	for name := range strings.FieldsSeq(names) {
		fields = append(fields, "VK_"+name)
	}
	return fields
}
