package banklink

import "strings"

// Service is VK_SERVICE, the kind of a message.
type Service string

// standardLists are the fields that each service signs, in order.
var standardLists = map[Service][]string{
	"4001": FieldList("SND_ID REPLY RETURN DATE TIME"),
	"3002": FieldList("USER DATE TIME SND_ID INFO"),
	"4002": FieldList("SND_ID REC_ID NONCE RETURN"),
	"3003": FieldList("SND_ID REC_ID NONCE INFO"),
	"4011": FieldList("SND_ID REPLY RETURN DATETIME RID"),
	"3012": FieldList("USER DATETIME SND_ID REC_ID USER_NAME USER_ID COUNTRY OTHER TOKEN RID"),
	"4012": FieldList("SND_ID REC_ID NONCE RETURN DATETIME RID"),
	"3013": FieldList("DATETIME SND_ID REC_ID NONCE USER_NAME USER_ID COUNTRY OTHER TOKEN RID"),

	"1001": FieldList("SND_ID STAMP AMOUNT CURR ACC NAME REF MSG"),
	"1002": FieldList("SND_ID STAMP AMOUNT CURR REF MSG"),
	"1011": FieldList("SND_ID STAMP AMOUNT CURR ACC NAME REF MSG RETURN CANCEL DATETIME"),
	"1012": FieldList("SND_ID STAMP AMOUNT CURR REF MSG RETURN CANCEL DATETIME"),
	"2001": FieldList("SND_ID STAMP AMOUNT CURR ACC PANK NAME REF MSG"),
	"1101": FieldList("SND_ID REC_ID STAMP T_NO AMOUNT CURR REC_ACC REC_NAME SND_ACC SND_NAME REF MSG T_DATE"),
	"1111": FieldList("SND_ID REC_ID STAMP T_NO AMOUNT CURR REC_ACC REC_NAME SND_ACC SND_NAME REF MSG T_DATETIME"),
	"1201": FieldList("SND_ID REC_ID STAMP AMOUNT CURR REC_ACC REC_NAME SND_ACC SND_NAME REF MSG"),
	"1901": FieldList("SND_ID REC_ID STAMP REF MSG"),
	"1902": FieldList("SND_ID REC_ID STAMP REF MSG ERROR_CODE"),
	"1911": FieldList("SND_ID REC_ID STAMP REF MSG"),
}

// FieldList returns the signed fields of a service, from the names that follow its version, without their VK_.
func FieldList(names string) []string {
	fields := []string{"VK_SERVICE", "VK_VERSION"}
	for name := range strings.FieldsSeq(names) {
		fields = append(fields, "VK_"+name)
	}
	return fields
}
