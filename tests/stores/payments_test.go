package stores

import (
	"crypto"
	"fmt"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/payment"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
)

func paymentSuite(t *testing.T, store *allstores.Stores) {
	ctx, at := t.Context(), time.Date(2026, 1, 2, 3, 4, 5, 6000, time.UTC)
	const iban, stamp = "LT029999900000000001", "1000000000000001"
	fresh := func(contract, correlation string, now time.Time) payment.Payment {
		order := payment.Order{Contract: contract, Correlation: correlation, Amount: 1250, Currency: payment.EUR}
		return payment.New(uuid.NewString(), uuid.NewString(), order, payment.Receiver{IBAN: iban}, crypto.SHA256, now, time.Hour)
	}

	t.Run("one order is one payment, and racing answers are all kept", func(t *testing.T) {
		var made atomic.Int64
		race(t, 16, func() (bool, error) {
			mine := fresh("one", "ž'", at)
			p, err := store.CreatePayment(ctx, mine)
			if p.ID == mine.ID {
				made.Add(1)
			}
			return true, err
		})
		require.EqualValues(t, 1, made.Load())
		p, err := store.CreatePayment(ctx, fresh("one", "ž'", at))
		require.NoError(t, err)
		p, err = store.UpdatePayment(ctx, p, func(p *payment.Payment) error {
			_, err := p.Choose(payment.Attempt{Bank: "b", Stamp: stamp, Total: 1250}, at)
			return err
		})
		require.NoError(t, err)

		var transaction, notices atomic.Int64
		race(t, 16, func() (bool, error) {
			answer := payment.Answer{
				Bank: "b", Stamp: stamp, Outcome: payment.Paid, Amount: "12.50", Currency: payment.EUR, Account: iban,
				Transaction: strconv.FormatInt(transaction.Add(1)%8, 10), Time: at,
			}
			heard, err := store.UpdatePayment(ctx, p, func(p *payment.Payment) error { p.Hear(answer, at); return nil })
			if heard.Notice != nil {
				notices.Add(1)
			}
			return true, err
		})
		require.EqualValues(t, 1, notices.Load())
		p, err = store.PaymentByStamp(ctx, stamp)
		require.NoError(t, err)
		require.Len(t, p.Answers, 8)
		history, err := store.PaymentHistory(ctx, p.ID)
		require.NoError(t, err)
		require.Len(t, history, 2+8)
		require.Equal(t, []payment.State{payment.Created, payment.Started, payment.Paid}, []payment.State{history[0].State, history[1].State, history[2].State})

		_, err = store.PaymentByKey(ctx, "\x00")
		require.ErrorIs(t, err, payment.ErrPaymentUnknown)
	})

	t.Run("lists cross pages and filter", func(t *testing.T) {
		for i := range 520 {
			_, err := store.CreatePayment(ctx, fresh("many", fmt.Sprint(i), at.Add(time.Duration(1+i/100)*time.Minute)))
			require.NoError(t, err)
		}
		for filter, want := range map[paymentstore.PaymentFilter]int{
			{}: 521, {Contract: "many"}: 520, {Contract: "many", Correlation: "7"}: 1, {State: payment.Paid}: 1, {Flagged: true}: 1,
			{From: at.Add(time.Minute), Until: at.Add(2 * time.Minute)}: 100, {PaidFrom: at, PaidUntil: at.Add(time.Second)}: 1, {PaidUntil: at}: 0,
		} {
			seen := map[string]bool{}
			for p, err := range store.Payments(ctx, filter) {
				require.NoError(t, err)
				require.False(t, seen[p.ID])
				seen[p.ID] = true
			}
			require.Len(t, seen, want, "%+v", filter)
		}
		due, err := store.DuePayments(ctx, at.Add(61*time.Minute), 1000)
		require.NoError(t, err)
		require.Len(t, due, 1+100, "one to tell, and the first hundred to expire")
	})

	t.Run("a stray answer waits for an operator once", func(t *testing.T) {
		for range 2 {
			require.NoError(t, store.KeepStray(ctx, payment.Answer{Bank: "b", Message: "m"}, at))
		}
		strays, err := store.Strays(ctx)
		require.NoError(t, err)
		require.Len(t, strays, 1)
		for _, want := range []int{2, 1} {
			flagged, err := store.PaymentsFlagged(ctx)
			require.NoError(t, err)
			require.Equal(t, want, flagged)
			require.NoError(t, store.ResolveStray(ctx, strays[0].ID, "refunded"))
		}
	})
}
