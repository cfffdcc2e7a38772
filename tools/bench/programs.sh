# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # the callers use $program, and set $tmp
#
# Five real programs, each with work that takes some tens of MiB and is the same in every run.
# program_NAME writes its input to $tmp, and sets the array $program to the command.

readonly PROGRAMS=(database cache compiler sort numeric)

# It fills a table, and then looks up rows in a hot tenth of it, between full scans.
program_database() {
	local round

	{
		echo "create table t(id integer primary key, body text);"
		echo "insert into t select value, printf('%0900d', value) from generate_series(1, 18000);"
		for round in 1 2 3 4; do
			echo "select sum(length(body)) from generate_series(1, 6000) cross join t"
			echo "    where id = (value * 7 + $round) % 1800 * 10 + 1;"
			echo "select sum(length(body)) from t;"
		done
	} >"$tmp/queries.sql"
	program=(sqlite3 :memory: ".read $tmp/queries.sql")
}

# It gets keys of very unequal popularity, and sets those that it does not have.
program_cache() {
	cat >"$tmp/requests.lua" <<-'END'
		local value = string.rep("x", 1900)
		math.randomseed(1)
		for request = 1, 40000 do
			local key = "key" .. math.floor(14000 * math.random() ^ 3)
			if not redis.call("get", key) then redis.call("set", key, value) end
		end
		return redis.call("dbsize")
	END
	cat >"$tmp/cache.sh" <<-END
		redis-server --port 0 --unixsocket $tmp/socket --save '' --hz 1 \
			--busy-reply-threshold 3600000 --loglevel warning &
		until [ -S $tmp/socket ]; do sleep 0.2; done
		redis-cli -e -s $tmp/socket --eval $tmp/requests.lua && redis-cli -s $tmp/socket shutdown
	END
	program=(sh "$tmp/cache.sh")
}

# It compiles swaplab's core as one file, with debugging information and no optimisation.
program_compiler() {
	cp -R include module/core "$tmp"
	cp -R tools/swaplab/include "$tmp/host"
	printf '#include "%s"\n' "$tmp"/core/{evict,fault,frame,ghosts,queues,tracking,writeback}.c \
		"$tmp"/core/{buffer,instance,pool,prefetch,settings,slots,space}.c >"$tmp/unit.c"
	program=("$(gcc -print-prog-name=cc1)" -quiet -imultiarch "$(gcc -print-multiarch)" -g3 -w
		-D_GNU_SOURCE -I "$tmp/host" -I "$tmp/include" -I "$tmp/include/uapi" "$tmp/unit.c"
		-o /dev/null)
}

program_sort() {
	awk 'BEGIN { for (i = 0; i < 150000; i++) printf "%07d%090d\n", i * 7919 % 1000003, i }' \
		>"$tmp/lines"
	program=(env LC_ALL=C sort --parallel 1 -S 100M -o /dev/null "$tmp/lines")
}

# It finds the largest eigenvalue of a dense matrix, by multiplying a vector again and again.
program_numeric() {
	cat >"$tmp/power.gp" <<-'END'
		n = 560; a = matrix(n, n, i, j, 1. / (i + j)); v = vectorv(n, i, 1.);
		for (k = 1, 4, v = a * v; size = sqrt(norml2(v)); v /= size);
		print(size); quit
	END
	program=(gp -q -f -s 200M --default nbthreads=1 "$tmp/power.gp")
}
