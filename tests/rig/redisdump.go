package rig

import (
	"strconv"
	"testing"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/require"
)

// RedisCommand is a command's words.
type RedisCommand [][]byte

func redisClient(t testing.TB, address string) *redis.Client {
	client := redis.NewClient(must(redis.ParseURL(address)))
	t.Cleanup(func() { _ = client.Close() })
	return client
}

// DumpRedis returns the commands that would store all that a single Redis holds, without its expiry.
func DumpRedis(t testing.TB, address string) (dump []RedisCommand) {
	t.Helper()
	client, ctx := redisClient(t, address), t.Context()
	for _, key := range must(client.Keys(ctx, "*").Result()) {
		add := func(verb string, words ...string) {
			command := RedisCommand{[]byte(verb), []byte(key)}
			for _, word := range words {
				command = append(command, []byte(word))
			}
			dump = append(dump, command)
		}
		switch kind := must(client.Type(ctx, key).Result()); kind {
		case "none": // it has just expired
		case "string":
			add("SET", client.Get(ctx, key).Val())
		case "list":
			add("RPUSH", must(client.LRange(ctx, key, 0, -1).Result())...)
		case "set":
			add("SADD", must(client.SMembers(ctx, key).Result())...)
		case "hash":
			for field, value := range must(client.HGetAll(ctx, key).Result()) {
				add("HSET", field, value)
			}
		case "zset":
			for _, z := range must(client.ZRangeWithScores(ctx, key, 0, -1).Result()) {
				add("ZADD", strconv.FormatFloat(z.Score, 'f', -1, 64), z.Member.(string))
			}
		case "stream":
			for _, entry := range must(client.XRange(ctx, key, "-", "+").Result()) {
				words := []string{entry.ID}
				for field, value := range entry.Values {
					words = append(words, field, value.(string))
				}
				add("XADD", words...)
			}
		default:
			t.Fatalf("%s is a %s, which cannot be dumped", key, kind)
		}
	}
	return dump
}

// LoadRedis runs commands on a single Redis.
func LoadRedis(t testing.TB, address string, commands ...RedisCommand) {
	t.Helper()
	client := redisClient(t, address)
	for _, command := range commands {
		words := []any{string(command[0])}
		for _, word := range command[1:] {
			words = append(words, word)
		}
		require.NoError(t, client.Do(t.Context(), words...).Err())
	}
}
