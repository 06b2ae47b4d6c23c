package main

import (
	"encoding/base64"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const byConfig = "--config data/sandbox.yaml"

// checkSaying checks content with the flags, and wants the status and each of the words.
func checkSaying(t *testing.T, status int, content, flags string, words ...string) {
	t.Helper()
	write(t, "saved", content)
	out := vartai(t, status, append([]string{"check", "saved"}, strings.Fields(flags)...)...)
	for _, want := range words {
		require.Contains(t, out, want)
	}
}

func fileLike(t *testing.T, pattern string) string {
	t.Helper()
	files, err := filepath.Glob(pattern)
	require.NoError(t, err)
	require.NotEmpty(t, files, pattern)
	content, err := os.ReadFile(files[0])
	require.NoError(t, err)
	return string(content)
}

func TestCheckOnTheMessagesOfDemoPay(t *testing.T) {
	t.Chdir(t.TempDir())
	require.Contains(t, vartai(t, 0, "demo", "pay", "--data", "data", "--out", "out"), "paid, 1250 cents")
	request, success := fileLike(t, "out/*-paymentRequest.xml"), fileLike(t, "out/*-paymentSuccess.xml")
	toBank, fromBank := fileLike(t, "out/*-banklink-1011.txt"), fileLike(t, "out/*-banklink-1201.txt")
	changedConfig := func(t *testing.T, from, to string) string {
		sandbox := fileLike(t, "data/sandbox.yaml")
		require.Contains(t, sandbox, from)
		write(t, "data/changed.yaml", strings.ReplaceAll(sandbox, from, to))
		return "--config data/changed.yaml"
	}

	t.Run("every file passes, and only with its signer's key", func(t *testing.T) {
		signers := map[string]string{
			"paymentRequest.xml": "service", "paymentStatusRequest.xml": "service", "banklink-1201.txt": "bank",
			"paymentSuccess.xml": "platform", "paymentStatusResponse.xml": "platform", "banklink-1011.txt": "platform",
		}
		files, err := filepath.Glob("out/*")
		require.NoError(t, err)
		require.Len(t, files, len(signers))
		for _, file := range files {
			_, name, _ := strings.Cut(file, "-")
			require.NotRegexp(t, "not checked|warning", vartai(t, 0, "check", file, "--config", "data/sandbox.yaml"))
			require.NotContains(t, vartai(t, 0, "check", file, "--cert", "data/"+signers[name]+".crt"), "not checked")
			require.Contains(t, vartai(t, 0, "check", file), "who signed it was not checked")
			wrong := map[string]string{"service": "bank", "bank": "platform", "platform": "service"}[signers[name]]
			require.Regexp(t, "key check failed|VK_MAC does not verify", vartai(t, 1, "check", file, "--cert", "data/"+wrong+".crt"))
		}
	})

	t.Run("in a form, in base64 and in an envelope", func(t *testing.T) {
		packed := base64.StdEncoding.EncodeToString([]byte(request))
		for _, saved := range []string{
			"DATA=" + url.QueryEscape(packed), "data=" + url.QueryEscape(packed) + "\r\n", "go=1&DATA=" + packed,
			packed, packed[:76] + "\r\n" + packed[76:] + "\n",
		} {
			checkSaying(t, 0, saved, byConfig, "The paymentRequest is sound", "signed with RSA")
		}
		checkSaying(t, 0, "data=AAAA&DATA="+url.QueryEscape(packed), byConfig, "DATA and data differ")
		checkSaying(t, 1, "DATA=*", "", "DATA is not base64")
		checkSaying(t, 1, "DATA=", "", "has no DATA")
		checkSaying(t, 1, "DATA=bGFiYXM=", "", "not XML")
		for message, says := range map[string]string{request: "only with no envelope", success: "approved is false"} {
			el, err := xmldoc.Parse([]byte(message), xmldoc.Options{})
			require.NoError(t, err)
			checkSaying(t, 0, string(soap.Wrap(el)), byConfig, says)
		}
	})

	t.Run("a changed message", func(t *testing.T) {
		checkSaying(t, 1, strings.NewReplacer(">12.50<", ">12,50<", "PAY0", "PAY9").Replace(request), byConfig, "/amount:", "unknown pid", "digest check failed")
		checkSaying(t, 1, strings.Replace(success, ">false<", ">true<", 1), byConfig, "digest check failed")
		checkSaying(t, 1, string(xmldoc.Write(paymentbroker.Result{Canceled: true, PID: "P"}.Element())), byConfig, "The paymentCanceled is not sound")
		checkSaying(t, 1, strings.Replace(fromBank, "12.50", "12.51", 1), byConfig, "VK_MAC does not verify")
		checkSaying(t, 1, strings.NewReplacer("12.50", "12.505", "=EUR", "=LTL", "=LT02", "=LT03").Replace(toBank), "", "VK_AMOUNT:", "VK_CURR must be", "VK_ACC: the IBAN's check digits")
		checkSaying(t, 1, "VK_SERVICE=1901&VK_VERSION=008", "", "VK_STAMP is missing", "VK_MAC is missing")
	})

	t.Run("against another config", func(t *testing.T) {
		checkSaying(t, 1, request, changedConfig(t, "pid: PAY000000000999", "pid: PAY000000000999\n    allowed_hosts: [fees.example]"), "allowed_hosts")
		checkSaying(t, 0, request, changedConfig(t, "payment_banks:\n  - ", "payment_banks:\n  - currencies: [USD]\n    "), "nobody can pay")
		renamed := changedConfig(t, "client_id: VARTAI", "client_id: OTHER")
		checkSaying(t, 1, fromBank, renamed, "VK_REC_ID is not our id")
		checkSaying(t, 1, toBank, renamed, "not the client_id and service of any payment bank")
		checkSaying(t, 1, strings.Replace(fromBank, "=SANDBOX", "=OTHER", 1), byConfig, "not the code of any payment bank")
		checkSaying(t, 0, toBank, changedConfig(t, "client_id: VARTAI\n    key: platform.key", "client_id: VARTAI\n    key: absent.key"), "absent.key was not checked")
	})

	t.Run("each bank's variant", func(t *testing.T) {
		key, err := keys.ParsePrivate([]byte(fileLike(t, "data/bank.key")))
		require.NoError(t, err)
		sign := func(d banklink.Dialect, service banklink.Service) string {
			form, err := d.Sign(service, banklink.Fields{
				"VK_SND_ID": "B", "VK_REC_ID": "US", "VK_STAMP": "1", "VK_AMOUNT": "1.00", "VK_CURR": "EUR",
				"VK_ACC": "LT029999900000000001", "VK_REC_ACC": "LT029999900000000001", "VK_MSG": "Už leidimą",
			}, key)
			require.NoError(t, err)
			return form.Encode()
		}
		for m := range maps.Values(merchant.Presets) {
			checkSaying(t, 0, sign(m.Dialect, m.Service), "--cert data/bank.crt", "The Banklink payment request is sound")
			for service, outcome := range merchant.PaymentReplies {
				checkSaying(t, 0, "https://vartai.example/back?"+sign(m.Dialect, service), "--cert data/bank.crt", "the payment is "+string(outcome))
			}
		}
		checkSaying(t, 1, sign(banklink.Dialect{Version: banklink.SHA1, LengthUnit: banklink.Bytes, SkipEmpty: true}, "1101"), "--cert data/bank.crt",
			"length_unit: bytes, skip_empty_fields: true")
	})

	t.Run("a statement", func(t *testing.T) {
		statement := func(account, amount string, entries int) string {
			return `<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"><BkToCstmrStmt><Stmt><Acct><Id><IBAN>` + account + `</IBAN></Id></Acct>` +
				strings.Repeat(`<Ntry><Amt Ccy="EUR">`+amount+`</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts>BOOK</Sts><BookgDt><Dt>2026-07-01</Dt></BookgDt></Ntry>`, entries) +
				`</Stmt></BkToCstmrStmt></Document>`
		}
		const ours = "LT029999900000000001"
		checkSaying(t, 0, statement(ours, "1.00", 5000), byConfig, "The camt.053 statement is sound", ours+": 5000")
		checkSaying(t, 0, statement("LT121000011101001000", "1.00", 1), byConfig, "not the receiver of any contract")
		checkSaying(t, 0, statement("LT131000011101001000", "1.00", 1), "", "check digits")
		checkSaying(t, 1, statement(ours, "1,00", 1), "", `"1,00" is not an amount`)
		checkSaying(t, 1, strings.Replace(statement(ours, "1.00", 1), "camt.053", "pain.001", 1), "", "not a camt.052, camt.053 or camt.054 statement")
		checkSaying(t, 1, "", "", "the file is empty")
		const table = "Diena;Kiek;Tekstas\r\n2026-07-01;12,50;Rinkliava\r\n"
		checkSaying(t, 1, table, "", `Its columns are "Diena", "Kiek", "Tekstas"`, "--columns")
		checkSaying(t, 0, table, "--columns date=Diena,amount=2,purpose=3,account="+ours, "The CSV statement is sound", "1 in, for 12.50")
	})
}

func TestCheckOnACallbackResponse(t *testing.T) {
	t.Chdir(t.TempDir())
	success := string(xmldoc.Write(paymentbroker.Acknowledgement(true)))
	write(t, "bare.xml", success)
	require.Equal(t, "The callbackResponse is sound.\n", vartai(t, 0, "check", "bare.xml"))
	checkSaying(t, 0, string(soap.Wrap(paymentbroker.Acknowledgement(false))), "", "FAILURE is not an acknowledgement")
	checkSaying(t, 0, "<callbackResponse>SUCCESS</callbackResponse>", "", "belongs in the namespace")
	checkSaying(t, 1, strings.Replace(success, "SUCCESS", "OK", 1), "", `"OK" is not one of`)
}
