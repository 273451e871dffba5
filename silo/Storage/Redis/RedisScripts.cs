namespace TvFleet.Silo.Storage.Redis;

/// <summary>
/// Each script is one transaction. ARGV[1] is the fleet's prefix, under which lie: <c>versions:KIND</c>, a hash of each state's
/// version; <c>journal:KIND:NAME</c>, a list of the snapshot and the log; <c>parts:KIND:NAME</c>, a hash by slot;
/// <c>items:QUEUE</c>, a list of bodies; <c>sizes:QUEUE</c>, the count and bytes of each; and <c>totals:QUEUE</c>, a hash of the
/// accounts and of how many items have left.
/// </summary>
internal static class RedisScripts
{
    public const string Load = """
        return { redis.call('HGET', ARGV[1] .. 'versions:' .. ARGV[2], ARGV[3]) or '0',
                 redis.call('LRANGE', ARGV[1] .. 'journal:' .. ARGV[2] .. ':' .. ARGV[3], 0, -1) }
        """;

    /// <summary>The id before the first item that it returns, then their counts, then their bodies.</summary>
    public const string ReadOn = Queue + """
        local found, room, left = {}, tonumber(ARGV[4]), total('left')
        local first = math.max(0, ARGV[5] - left)
        for i, size in ipairs(redis.call('LRANGE', sizes, first, first + ARGV[3] - 1)) do
          if room <= 0 then break end
          local count, bytes = split(size)
          found[i], room = count, room - math.max(bytes, count * ARGV[6])
        end
        return { left + first, found, #found > 0 and redis.call('LRANGE', items, first, first + #found - 1) or {} }
        """;

    /// <summary>The id of the newest item that it returns, then the items, oldest first.</summary>
    public const string ReadBack = Queue + """
        local left = total('left')
        local last = math.min(redis.call('LLEN', items), ARGV[3] - left - 1)
        if last < 1 then return { 0, {} } end
        return { left + last, redis.call('LRANGE', items, math.max(0, last - ARGV[4]), last - 1) }
        """;

    public const string FirstWaiting = """
        for i = 2, #ARGV do
          if redis.call('EXISTS', ARGV[1] .. 'sizes:' .. ARGV[i]) == 1 then return ARGV[i] end
        end
        return false
        """;

    /// <summary><c>formats</c> holds "FORMAT SILO" for each silo, scored by when that runs out.</summary>
    public const string AnnounceFormat = """
        local formats, now, lowest = ARGV[1] .. 'formats', tonumber(redis.call('TIME')[1]), tonumber(ARGV[3])
        local format = tonumber(redis.call('GET', ARGV[1] .. 'format') or 0)
        if format > lowest then return format end
        redis.call('ZREMRANGEBYSCORE', formats, '-inf', now)
        redis.call('ZADD', formats, now + ARGV[4], ARGV[3] .. ' ' .. ARGV[2])
        for _, silo in ipairs(redis.call('ZRANGE', formats, 0, -1)) do lowest = math.min(lowest, tonumber(string.match(silo, '^%d+'))) end
        if lowest > format then redis.call('SET', ARGV[1] .. 'format', lowest) end
        return math.max(lowest, format)
        """;

    /// <summary>The arithmetic of <see cref="QueueTotals.Settled"/>.</summary>
    public const string Settle = Queue + """
        local due = ARGV[3] - total('left')
        local removed = remove(function(gone) return gone < due end)
        local rescued = math.max(0, math.min(ARGV[4] + ARGV[5] + ARGV[6] - removed, total('dropped')))
        local rejected = math.min(ARGV[5], removed + rescued)
        local dropped = math.min(ARGV[6], removed + rescued - rejected)
        add('delivered', removed + rescued - rejected - dropped)
        add('rejected', rejected)
        add('dropped', dropped - rescued)
        """;

    public const string Book = Queue + """
        add('delivered', tonumber(ARGV[3]))
        add('rejected', tonumber(ARGV[4]))
        add('dropped', tonumber(ARGV[5]))
        """;

    public const string Trim = Queue + """
        local waiting, held = total('waiting'), total('bytes')
        add('dropped', remove(function(_, count, bytes)
          return waiting - count > tonumber(ARGV[3]) or held - bytes > tonumber(ARGV[4])
        end))
        """;

    /// <summary>A Redis that is out of memory lets a script write once it has deleted, and the backlog must drain then too.</summary>
    public const string Lease = """
        local key = ARGV[1] .. 'lease:' .. ARGV[2]
        if (redis.call('GET', key) or ARGV[3]) ~= ARGV[3] then return 0 end
        redis.call('DEL', key)
        redis.call('SET', key, ARGV[3], 'PX', ARGV[4])
        return 1
        """;

    private const string Queue = """
        local items, sizes, totals = ARGV[1] .. 'items:' .. ARGV[2], ARGV[1] .. 'sizes:' .. ARGV[2], ARGV[1] .. 'totals:' .. ARGV[2]
        local function total(field) return tonumber(redis.call('HGET', totals, field) or 0) end
        local function add(field, amount)
          if amount ~= 0 then redis.call('HINCRBY', totals, field, string.format('%d', amount)) end
        end
        local function split(size)
          local count, bytes = string.match(size, '^(%d+) (%d+)$')
          return tonumber(count or 0), tonumber(bytes or 0)
        end
        local function remove(goes)
          local gone, count, bytes = 0, 0, 0
          while goes(gone, count, bytes) do
            local size = redis.call('LPOP', sizes)
            if not size then break end
            local itemCount, itemBytes = split(size)
            gone, count, bytes = gone + 1, count + itemCount, bytes + itemBytes
          end
          if gone > 0 then redis.call('LTRIM', items, gone, -1) end
          add('left', gone)
          add('waiting', -count)
          add('bytes', -bytes)
          return count
        end

        """;
}
