-- Adds a token, or with no record revokes one by its name and by the hash of a file's. Answers whether it did.
local name, record, hash = ARGV[1], ARGV[2], ARGV[3]
local tokens, done = key.tokens, nil
if record ~= '' then
  done = redis.call('HSETNX', tokens, name, record) == 1 or redis.call('HGET', tokens, name) == record
else
  despite_full_memory()
  local own = redis.call('HGET', tokens, name)
  if own then redis.call('HDEL', key.tokenUses, (decoded(own) or {}).sha256 or '') end
  if hash ~= '' then redis.call('SADD', key.revokedTokens, hash) end
  done = redis.call('HDEL', tokens, name) == 1 or hash ~= ''
end
-- No counter, which could come round to a known value after a restore or a failover.
if done then redis.call('SET', key.tokensVersion, clock[1] .. '.' .. clock[2]) end
return done
