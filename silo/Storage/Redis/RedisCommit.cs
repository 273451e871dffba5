using System.Buffers.Binary;
using StackExchange.Redis;
using TvFleet.Grains.Storage;

namespace TvFleet.Silo.Storage.Redis;

/// <summary>
/// A commit as one script. Redis has one thread, and spends its time on arguments and on calls from Lua. So appending to a log
/// is four arguments and one call, and the points of all writes come ready joined.
/// </summary>
internal static class RedisCommit
{
    /// <summary>
    /// After the prefix and their number come runs of writes: the kind of state, its limit, a byte for each write (its ChangeKind, plus
    /// 4 if it has parts), the names, and then of each write the two versions, the record and any parts. The rest is items: the queue,
    /// the count, the body, and the write, count and length of each entry in it, for taking out those of refused writes.
    /// Versions are compared as text, since Lua's numbers are too short for them. It returns each refused write with its CommitOutcome.
    /// </summary>
    public const string Script = """
        local call, args = redis.call, ARGV
        local prefix, at, write, refused, answer = args[1], 3, 0, {}, {}
        for _ = 1, tonumber(args[2]) do
          local kind, most, changes = unpack(args, at, at + 2)
          local versions, journals = prefix .. 'versions:' .. kind, prefix .. 'journal:' .. kind .. ':'
          local names, changed, updates = at + 2, {}, {}
          local stored = call('HMGET', versions, unpack(args, names + 1, names + #changes))
          at = names + #changes + 1
          for i = 1, #changes do
            local change, name, version, nextVersion, record = changes:byte(i), args[names + i], args[at], args[at + 1], args[at + 2]
            local parts, outcome = change >= 4 and tonumber(args[at + 3]) or 0, nil
            at, write, change = at + (change >= 4 and 4 or 3), write + 1, change % 4
            if (changed[name] or stored[i] or '0') ~= version then
              outcome = 1
            elseif version == '0' and call('HLEN', versions) >= tonumber(most) then
              outcome = 2
            elseif change == 2 then
              call('HDEL', versions, name)
              call('DEL', journals .. name, prefix .. 'parts:' .. kind .. ':' .. name)
              changed[name] = '0'
            else
              if change == 1 or version == '0' then call('HSET', versions, name, nextVersion) end
              if change == 1 then call('DEL', journals .. name) end
              call('RPUSH', journals .. name, record)
              if parts > 0 then call('HSET', prefix .. 'parts:' .. kind .. ':' .. name, unpack(args, at, at + 2 * parts - 1)) end
              changed[name] = nextVersion
            end
            at = at + 2 * parts
            if outcome then refused[write], answer[#answer + 1], answer[#answer + 2] = true, write, outcome end
          end
          local filled = 0
          for name, version in pairs(changed) do
            if version ~= '0' then updates[filled + 1], updates[filled + 2], filled = name, version, filled + 2 end
          end
          if filled > 0 then call('HSET', versions, unpack(updates)) end
        end
        for item = at, #args, 4 do
          local queue, count, body, entries = unpack(args, item, item + 3)
          local kept = nil
          if #answer > 0 then
            local from = 1
            kept, count = {}, 0
            for place = 1, #entries, 12 do
              local owner, some, length = struct.unpack('<i4i4i4', entries, place)
              if not refused[owner] then kept[#kept + 1], count = body:sub(from, from + length - 1), count + some end
              from = from + length
            end
            body = table.concat(kept)
          end
          if not kept or #kept > 0 then
            call('RPUSH', prefix .. 'items:' .. queue, body)
            call('RPUSH', prefix .. 'sizes:' .. queue, string.format('%d %d', count, #body))
            call('HINCRBY', prefix .. 'totals:' .. queue, 'waiting', count)
            call('HINCRBY', prefix .. 'totals:' .. queue, 'bytes', #body)
          end
        end
        return answer
        """;

    // Lua cannot unpack more than 8,000 values.
    private const int LongestRun = 2000;
    private const int HasParts = 4;
    private const int EntryBytes = 12;

    public static RedisValue[] Arguments(string prefix, IReadOnlyList<StoreWrite> writes)
    {
        List<RedisValue> arguments = new((4 * writes.Count) + 16) { prefix, 0 };
        var runs = 0;
        for (var start = 0; start < writes.Count; runs++)
        {
            start = AddRun(arguments, writes, start);
        }

        arguments[1] = runs;
        var joined = new Dictionary<string, List<(int Write, QueueEntry Entry)>>();
        for (var write = 0; write < writes.Count; write++)
        {
            foreach (var entry in writes[write].Entries)
            {
                if (!entry.Joins)
                {
                    AddItem(arguments, [(write, entry)]);
                }
                else
                {
                    (joined.GetValueOrDefault(entry.Queue) ?? (joined[entry.Queue] = new(writes.Count))).Add((write, entry));
                }
            }
        }

        foreach (var entries in joined.Values)
        {
            AddItem(arguments, entries);
        }

        return [.. arguments];
    }

    public static CommitOutcome[] Outcomes(int[] answer, int writes)
    {
        var outcomes = new CommitOutcome[writes];
        for (var i = 0; i < answer.Length; i += 2)
        {
            outcomes[answer[i] - 1] = (CommitOutcome)answer[i + 1];
        }

        return outcomes;
    }

    /// <returns>Where the next run starts.</returns>
    private static int AddRun(List<RedisValue> arguments, IReadOnlyList<StoreWrite> writes, int start)
    {
        var (kind, most, end) = (writes[start].Change.Key.Kind, writes[start].MostOfKind, start + 1);
        while (end < Math.Min(writes.Count, start + LongestRun) && writes[end].Change.Key.Kind == kind && writes[end].MostOfKind == most)
        {
            end++;
        }

        var changes = new byte[end - start];
        arguments.AddRange((int)kind, most, changes);
        for (var i = start; i < end; i++)
        {
            arguments.Add(writes[i].Change.Key.Name);
        }

        for (var i = start; i < end; i++)
        {
            var change = writes[i].Change;
            changes[i - start] = (byte)((int)change.Kind + (change.Parts is [] ? 0 : HasParts));
            arguments.AddRange(change.Version, change.NextVersion, change.Record);
            if (change.Parts is not [])
            {
                arguments.Add(change.Parts.Length);
                arguments.AddRange(change.Parts.SelectMany(part => new RedisValue[] { part.Slot, part.Record }));
            }
        }

        return end;
    }

    private static void AddItem(List<RedisValue> arguments, List<(int Write, QueueEntry Entry)> entries)
    {
        var (body, index) = (new byte[entries.Sum(one => one.Entry.Body.Length)], new byte[EntryBytes * entries.Count]);
        var (count, at) = (0, 0);
        for (var i = 0; i < entries.Count; i++)
        {
            var (write, entry) = entries[i];
            BinaryPrimitives.WriteInt32LittleEndian(index.AsSpan(EntryBytes * i), write + 1);
            BinaryPrimitives.WriteInt32LittleEndian(index.AsSpan((EntryBytes * i) + 4), entry.Count);
            BinaryPrimitives.WriteInt32LittleEndian(index.AsSpan((EntryBytes * i) + 8), entry.Body.Length);
            entry.Body.CopyTo(body, at);
            (count, at) = (count + entry.Count, at + entry.Body.Length);
        }

        arguments.AddRange(entries[0].Entry.Queue, count, body, index);
    }
}
