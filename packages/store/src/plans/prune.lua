-- Removes, from one page of a fleet's marks, those up to the given change number. Answers the next cursor.
-- A plan in the database may rest on any of them.
if is_archiving() then return '0' end
local marks, upto = ARGV[1], tonumber(ARGV[3])
local cursor, page = unpack(redis.call('HSCAN', marks, ARGV[2], 'COUNT', 1000))
for i = 1, #page, 2 do
  if tonumber(page[i + 1]:match('^%d+')) <= upto then redis.call('HDEL', marks, page[i]) end
end
return cursor
