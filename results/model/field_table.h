/* Every field of a result, declared once: its name in code, its key, its kind of value, its unit, how repetitions of it
 * are merged, and its meaning. layout.c says which objects have it. A key that has two meanings has two entries.
 * field.h and field.c each include this file with their own FIELD. */

/* clang-format off */

/* The frame of a result */
FIELD(FIELD_FORMAT, "format", HOLDS_COUNT, "", MERGE_FIRST, "The version of this format, which is 1")
FIELD(FIELD_TEST, "test", HOLDS_TEXT, "", MERGE_FIRST, "The kind of test; in `plan`, the name that the plan gives it")
FIELD(FIELD_STATUS, "status", HOLDS_TEXT, "", MERGE_ANEW,
      "ok, failed or interrupted; in a doctor's row, how the check came out")
FIELD(FIELD_COMPLETE, "complete", HOLDS_FLAG, "", MERGE_ALL,
      "False if the run ended before this was measured in full; of a result, whether its status is ok")
FIELD(FIELD_ERROR, "error", HOLDS_TEXT, "", MERGE_ANEW, "Why the run failed")
FIELD(FIELD_STARTED, "started", HOLDS_TEXT, "", MERGE_FIRST, "When the run began, in UTC")
FIELD(FIELD_LABEL, "label", HOLDS_TEXT, "", MERGE_FIRST, "The name that --label or a plan gave the result")
FIELD(FIELD_COMMAND, "command", HOLDS_TEXT, "", MERGE_FIRST,
      "The shell command that repeats the run, or that tries the advice")
FIELD(FIELD_REPETITION_COUNT, "repetitions", HOLDS_COUNT, "", MERGE_ANEW, "How many repetitions were merged")
FIELD(FIELD_CONFIG, "config", HOLDS_OBJECT, "", MERGE_FIRST,
      "The value of every option that was in effect, with underscores in its name")
FIELD(FIELD_HOST, "host", HOLDS_OBJECT, "", MERGE_FIRST, "The host of the process that wrote the result")
FIELD(FIELD_PATH, "path", HOLDS_OBJECT, "", MERGE_ANEW, "The path that the samples took, and its proof")
FIELD(FIELD_POLICIES, "qos", HOLDS_LIST, "", MERGE_FIRST, "The policies, for each reliability that ran")
FIELD(FIELD_MIDDLEWARE, "middleware", HOLDS_OBJECT, "", MERGE_FIRST,
      "The middleware's settings; in an end's entry, only if they differ from the result's")
FIELD(FIELD_WARNINGS, "warnings", HOLDS_TEXT_LIST, "", MERGE_ANEW, "Each warning's text")
FIELD(FIELD_SUBSCRIBERS, "subscribers", HOLDS_LIST, "", MERGE_ENTRIES,
      "Each subscriber's counts; in a row, one that died is missing")
FIELD(FIELD_ROWS, "rows", HOLDS_LIST, "", MERGE_ANEW, "One for each thing that was measured")
FIELD(FIELD_BASELINE, "baseline", HOLDS_LIST, "", MERGE_ANEW,
      "Rows with one subscriber, from which a test with several takes its return leg")
FIELD(FIELD_SEARCHES, "searches", HOLDS_LIST, "", MERGE_ANEW, "The answer of --find-max for each size and reliability")
FIELD(FIELD_MAX_SUSTAINED_RATE, "max_sustained_rate", HOLDS_COUNT, "1/s", MERGE_ANEW,
      "The highest rate that a long trial confirmed, or null; of a result, that of its first search")
FIELD(FIELD_SLOWEST_ECHOER, "slowest_echoer", HOLDS_COUNT, "", MERGE_ANEW,
      "With --rotate-echoer: the cookie of the subscriber whose medians have the highest geometric mean")
FIELD(FIELD_PLAN, "plan", HOLDS_OBJECT, "", MERGE_FIRST, "Where the result belongs in a plan or a series")
FIELD(FIELD_AXES, "axes", HOLDS_TEXT_MAP, "", MERGE_FIRST, "The value of each of the plan's axes")
FIELD(FIELD_RESULTS, "results", HOLDS_LIST, "", MERGE_FIRST, "Of a series: one whole result for each variant that ran")
FIELD(FIELD_SKIPPED_VARIANTS, "skipped", HOLDS_LIST, "", MERGE_FIRST, "Of a series: the variants that did not run")

/* A host */
FIELD(FIELD_NAME, "name", HOLDS_TEXT, "", MERGE_FIRST, "The name of the host, middleware, service or type")
FIELD(FIELD_HOST_NAME, "host", HOLDS_TEXT, "", MERGE_FIRST, "The name of the host on which the process ran")
FIELD(FIELD_CPU, "cpu", HOLDS_TEXT, "", MERGE_FIRST, "The CPU's model")
FIELD(FIELD_CPU_COUNT, "cpu_count", HOLDS_COUNT, "", MERGE_FIRST, "The CPUs that were online")
FIELD(FIELD_KERNEL, "kernel", HOLDS_TEXT, "", MERGE_FIRST, "The kernel's release")
FIELD(FIELD_CLOCK, "clock", HOLDS_TEXT, "", MERGE_FIRST, "The clock that gave every time")
FIELD(FIELD_CLOCK_SOURCE, "clock_source", HOLDS_TEXT, "", MERGE_FIRST, "The kernel's source for that clock")
FIELD(FIELD_CLOCK_RESOLUTION_NS, "clock_resolution_ns", HOLDS_COUNT, "ns", MERGE_FIRST, "One tick of the clock")
FIELD(FIELD_CLOCK_COST_NS, "clock_cost_ns", HOLDS_AMOUNT, "ns", MERGE_FIRST,
      "The time that one reading of the clock takes")
FIELD(FIELD_LIBRARIES, "libraries", HOLDS_TEXT_MAP, "", MERGE_FIRST, "The version of ddsweep and of each library")
FIELD(FIELD_INTERFACE, "interface", HOLDS_TEXT, "", MERGE_FIRST, "The network interface")
FIELD(FIELD_ADDRESS, "address", HOLDS_TEXT, "", MERGE_FIRST, "That interface's address")

/* The path, the QoS and the middleware */
FIELD(FIELD_TRANSPORT, "transport", HOLDS_TEXT, "", MERGE_FIRST, "The transport's name")
FIELD(FIELD_DESCRIPTION, "description", HOLDS_TEXT, "", MERGE_FIRST, "The transport, in words")
FIELD(FIELD_BATCHED, "batched", HOLDS_FLAG, "", MERGE_FIRST,
      "Whether the middleware gathered several samples into a packet")
FIELD(FIELD_GROUP, "group", HOLDS_TEXT, "", MERGE_FIRST, "The multicast group")
FIELD(FIELD_STEPS, "steps", HOLDS_COUNT, "", MERGE_FIRST, "How many steps, such as sizes or rates, gave evidence")
FIELD(FIELD_VERIFIED, "verified", HOLDS_FLAG, "", MERGE_FIRST, "Whether the evidence proves the path")
FIELD(FIELD_VERDICT, "verdict", HOLDS_TEXT, "", MERGE_FIRST,
      "verified, unverified or contradicted; in a comparison, how the figure changed")
FIELD(FIELD_EVIDENCE, "evidence", HOLDS_TEXT, "", MERGE_FIRST, "What was seen of the path")
FIELD(FIELD_ZERO_COPY, "zero_copy", HOLDS_FLAG, "", MERGE_FIRST, "Whether it was proven that no sample was copied")
FIELD(FIELD_WRITER, "writer", HOLDS_ANYTHING, "", MERGE_FIRST, "The writer's policies, by their names in DDS")
FIELD(FIELD_READER, "reader", HOLDS_ANYTHING, "", MERGE_FIRST, "The reader's policies, by their names in DDS")
FIELD(FIELD_SUMMARY, "summary", HOLDS_TEXT, "", MERGE_FIRST, "The policies in one line")
FIELD(FIELD_VERSION, "version", HOLDS_TEXT, "", MERGE_FIRST, "The version of the library that was loaded")
FIELD(FIELD_PRESET, "preset", HOLDS_TEXT, "", MERGE_FIRST,
      "The settings that the run started from: tuned (ddsweep's) or stock (the middleware's)")
FIELD(FIELD_SETTINGS, "settings", HOLDS_MAP, "", MERGE_FIRST,
      "Each setting that is not left at its default, by its path")
FIELD(FIELD_VALUE, "value", HOLDS_TEXT, "", MERGE_FIRST, "The setting's value")
FIELD(FIELD_FROM, "from", HOLDS_TEXT, "", MERGE_FIRST, "Who chose it: user or ddsweep")
FIELD(FIELD_ADDRESSING, "addressing", HOLDS_FLAG, "", MERGE_FIRST,
      "Whether it is an address or a port, which comparisons ignore")
FIELD(FIELD_NOT_APPLIED, "not_applied", HOLDS_LIST, "", MERGE_FIRST, "The settings of a user's file that were left out")
FIELD(FIELD_SETTING, "setting", HOLDS_TEXT, "", MERGE_FIRST, "The setting's path or name")
FIELD(FIELD_WHY, "why", HOLDS_TEXT, "", MERGE_FIRST, "Why it was left out, or why a trial failed")
FIELD(FIELD_WHERE, "where", HOLDS_TEXT, "", MERGE_FIRST, "The file and line that gave it")
FIELD(FIELD_LINKS, "links", HOLDS_LIST, "", MERGE_FIRST, "Later links of the run that had other settings")
FIELD(FIELD_MAX_SIZE_BYTES, "max_size_bytes", HOLDS_COUNT, "bytes", MERGE_FIRST,
      "The largest sample that the link was opened for")

/* What a row measured */
FIELD(FIELD_SIZE_BYTES, "size_bytes", HOLDS_COUNT, "bytes", MERGE_FIRST, "The size of a sample, with its header")
FIELD(FIELD_RELIABILITY, "reliability", HOLDS_TEXT, "", MERGE_FIRST, "reliable or best-effort")
FIELD(FIELD_SUBSCRIBER_COUNT, "subscriber_count", HOLDS_COUNT, "", MERGE_FIRST,
      "The subscribers, or a market's consumer connections")
FIELD(FIELD_ECHOER_COOKIE, "echoer_cookie", HOLDS_COUNT, "", MERGE_FIRST, "The subscriber that echoed")
FIELD(FIELD_DIRECTION, "direction", HOLDS_TEXT, "", MERGE_FIRST,
      "to subscribers; or to publisher, for the stream of an --app-type client")
FIELD(FIELD_PHASE, "phase", HOLDS_TEXT, "", MERGE_FIRST, "Of a market test: startup, steady or overall")
FIELD(FIELD_RATE, "rate", HOLDS_AMOUNT, "1/s", MERGE_FIRST, "The pings a second that --rate asked for")
FIELD(FIELD_OFFERED_RATE, "offered_rate", HOLDS_AMOUNT, "1/s", MERGE_FIRST,
      "The rate that was asked for, over all connections; null when sending as fast as possible")
FIELD(FIELD_TRIAL, "trial", HOLDS_TEXT, "", MERGE_FIRST, "The kind of trial in a search: flat out, short or confirming")
FIELD(FIELD_REPETITION, "repetition", HOLDS_COUNT, "", MERGE_ANEW, "The repetition to which a trial belongs")
FIELD(FIELD_REPETITIONS, "repetitions", HOLDS_LIST, "", MERGE_ANEW, "The row or search as each repetition measured it")

/* Counts of messages */
FIELD(FIELD_SENT, "sent", HOLDS_COUNT, "", MERGE_SUM, "Messages sent, without warm-up")
FIELD(FIELD_RECEIVED, "received", HOLDS_COUNT, "", MERGE_SUM, "Messages, echoes or images received, without warm-up")
FIELD(FIELD_LOST, "lost", HOLDS_COUNT, "", MERGE_SUM, "Messages that were sent and never received")
FIELD(FIELD_DUPLICATES, "duplicates", HOLDS_COUNT, "", MERGE_SUM, "Messages that arrived again")
FIELD(FIELD_LATE, "late", HOLDS_COUNT, "", MERGE_SUM, "Messages that arrived after they had been given up for lost")
FIELD(FIELD_REORDERED, "reordered", HOLDS_COUNT, "", MERGE_SUM, "Messages that arrived after a later one")
FIELD(FIELD_OVERLAPPED, "overlapped", HOLDS_COUNT, "", MERGE_SUM,
      "Without --rate: timed pings that were sent before an earlier one's echo came")
FIELD(FIELD_ECHOED, "echoed", HOLDS_COUNT, "", MERGE_SUM, "Messages that the subscriber sent back")
FIELD(FIELD_REFLECTED, "reflected", HOLDS_COUNT, "", MERGE_SUM, "Messages of a stream that came back")
FIELD(FIELD_WARMUP_SENT, "warmup_sent", HOLDS_COUNT, "", MERGE_SUM, "Warm-up messages sent")
FIELD(FIELD_WARMUP_RECEIVED, "warmup_received", HOLDS_COUNT, "", MERGE_SUM, "Warm-up messages received")
FIELD(FIELD_WOULD_BLOCK, "would_block", HOLDS_COUNT, "", MERGE_SUM, "Sends that found the transport full")
FIELD(FIELD_UNCOMPRESSED_BYTES, "uncompressed_bytes", HOLDS_COUNT, "bytes", MERGE_SUM,
      "The sender's bytes before compression, without warm-up")
FIELD(FIELD_COMPRESSED_BYTES, "compressed_bytes", HOLDS_COUNT, "bytes", MERGE_SUM,
      "The sender's bytes after compression, without warm-up")
FIELD(FIELD_COMPRESSION_RATIO, "compression_ratio", HOLDS_AMOUNT, "", MERGE_MEAN,
      "The uncompressed bytes divided by the compressed bytes")

/* Times. Each object here is a distribution. */
FIELD(FIELD_ROUND_TRIP_NS, "round_trip_ns", HOLDS_OBJECT, "ns", MERGE_HISTOGRAMS,
      "The round trip; with --rate, counted from when the ping was due")
FIELD(FIELD_ONE_WAY_NS, "one_way_ns", HOLDS_OBJECT, "ns", MERGE_ANEW,
      "The one-way time that is derived from the round trip")
FIELD(FIELD_RETURN_LEG_NS, "return_leg_ns", HOLDS_AMOUNT, "ns", MERGE_MEAN,
      "The echo's time, which was subtracted from the round trip; absent if the round trip was halved")
FIELD(FIELD_LATENCY_NS, "latency_ns", HOLDS_OBJECT, "ns", MERGE_HISTOGRAMS,
      "The time from when a message was due until it arrived")
FIELD(FIELD_LATENCY_METHOD, "latency_method", HOLDS_TEXT, "", MERGE_FIRST,
      "How the latency was found: measured, derived or round trip")
FIELD(FIELD_SERVICE_NS, "service_ns", HOLDS_OBJECT, "ns", MERGE_HISTOGRAMS,
      "The latency or round trip, counted from the actual send and not from when it was due")
FIELD(FIELD_MEASURED_ONE_WAY_NS, "measured_one_way_ns", HOLDS_MAP, "ns", MERGE_HISTOGRAMS,
      "The one-way time to each subscriber that shares the sender's clock, by cookie")
FIELD(FIELD_MEASURED_ONE_WAY_SERVICE_NS, "measured_one_way_service_ns", HOLDS_MAP, "ns", MERGE_HISTOGRAMS,
      "With --rate: each subscriber's one-way time, counted from the actual send")
FIELD(FIELD_SEND_CALL_NS, "send_call_ns", HOLDS_OBJECT, "ns", MERGE_HISTOGRAMS, "The time inside the call that sends")

/* A distribution */
FIELD(FIELD_COUNT, "count", HOLDS_COUNT, "", MERGE_FIRST, "The number of samples")
FIELD(FIELD_MIN, "min", HOLDS_AMOUNT, "ns", MERGE_FIRST, "The shortest time")
FIELD(FIELD_MEAN, "mean", HOLDS_AMOUNT, "ns", MERGE_FIRST, "The arithmetic mean")
FIELD(FIELD_STDDEV, "stddev", HOLDS_AMOUNT, "ns", MERGE_FIRST, "The standard deviation")
FIELD(FIELD_P50, "p50", HOLDS_AMOUNT, "ns", MERGE_FIRST, "The median")
FIELD(FIELD_P90, "p90", HOLDS_AMOUNT, "ns", MERGE_FIRST, "The 90th percentile")
FIELD(FIELD_P99, "p99", HOLDS_AMOUNT, "ns", MERGE_FIRST, "The 99th percentile")
FIELD(FIELD_P99_9, "p99_9", HOLDS_AMOUNT, "ns", MERGE_FIRST, "The 99.9th percentile")
FIELD(FIELD_P99_99, "p99_99", HOLDS_AMOUNT, "ns", MERGE_FIRST, "The 99.99th percentile")
FIELD(FIELD_MAX, "max", HOLDS_AMOUNT, "ns", MERGE_FIRST, "The longest time")
FIELD(FIELD_TOO_FEW_SAMPLES, "too_few_samples", HOLDS_TEXT_LIST, "", MERGE_FIRST,
      "The percentiles for which there are too few samples")
FIELD(FIELD_HISTOGRAM, "histogram", HOLDS_TEXT, "", MERGE_FIRST,
      "HdrHistogram's compressed V2 encoding in Base64, with three significant digits")
FIELD(FIELD_NOTE, "note", HOLDS_TEXT, "", MERGE_FIRST, "Why a derived figure is null: it did not come out positive")

/* A stream's rates and verdict */
FIELD(FIELD_DURATION_NS, "duration_ns", HOLDS_AMOUNT, "ns", MERGE_SUM, "The time that the figures cover")
FIELD(FIELD_SEND_RATE, "send_rate", HOLDS_AMOUNT, "1/s", MERGE_MEAN, "The rate that the sender managed")
FIELD(FIELD_ACHIEVED_RATE, "achieved_rate", HOLDS_AMOUNT, "1/s", MERGE_MEAN,
      "The rate at which the slowest receiver got the messages")
FIELD(FIELD_MEGABITS_PER_SECOND, "megabits_per_second", HOLDS_AMOUNT, "Mbit/s", MERGE_MEAN,
      "The achieved rate times the size")
FIELD(FIELD_LONGEST_BURST, "longest_burst", HOLDS_COUNT, "", MERGE_MAX, "The most messages that were sent back to back")
FIELD(FIELD_DEEPEST_FLIGHT, "deepest_flight", HOLDS_COUNT, "", MERGE_MAX,
      "The most messages that were unacknowledged at once")
FIELD(FIELD_BACKLOG_NS, "backlog_ns", HOLDS_AMOUNT, "ns", MERGE_MAX,
      "How far behind the schedule the slowest receiver stayed")
FIELD(FIELD_BACKLOG_GROWTH_NS, "backlog_growth_ns", HOLDS_COUNT, "ns", MERGE_MAX,
      "How much the shortest delay grew during the stream")
FIELD(FIELD_REACHED, "reached", HOLDS_FLAG, "", MERGE_ALL,
      "Whether both ends kept up with the offered rate; null when flat out")
FIELD(FIELD_SUSTAINED, "sustained", HOLDS_FLAG, "", MERGE_ALL,
      "Whether both ends kept up without loss or backlog, and within any bound on latency")
FIELD(FIELD_REASON, "reason", HOLDS_TEXT, "", MERGE_FAILURE, "The word sustained, or why the rate was not sustained")

/* The messages that missed --deadline */
FIELD(FIELD_DEADLINE, "deadline", HOLDS_OBJECT, "", MERGE_MEMBERS, "How many messages were lost or took too long")
FIELD(FIELD_LIMIT_NS, "limit_ns", HOLDS_COUNT, "ns", MERGE_FIRST, "The deadline")
FIELD(FIELD_DUE, "due", HOLDS_COUNT, "", MERGE_SUM, "Messages that were due, whether or not they could be sent")
FIELD(FIELD_MISSED, "missed", HOLDS_COUNT, "", MERGE_SUM,
      "Messages that never arrived, or whose round trip or latency was longer than the deadline")
FIELD(FIELD_MISSED_PERCENT, "missed_percent", HOLDS_AMOUNT, "%", MERGE_ANEW,
      "The misses, as a share of the messages that were due")
FIELD(FIELD_LONGEST_RUN, "longest_run", HOLDS_COUNT, "", MERGE_MAX, "The most misses in a row")
FIELD(FIELD_MISSED_ONE_WAY, "missed_one_way", HOLDS_COUNT, "", MERGE_SUM,
      "The misses by the measured one-way time, at the worst subscriber; null unless all share the clock")
FIELD(FIELD_MISSED_ONE_WAY_PERCENT, "missed_one_way_percent", HOLDS_AMOUNT, "%", MERGE_ANEW,
      "The one-way misses, as a share of the messages that were due")
FIELD(FIELD_LONGEST_RUN_ONE_WAY, "longest_run_one_way", HOLDS_COUNT, "", MERGE_MAX, "The most one-way misses in a row")

/* The background streams of --load */
FIELD(FIELD_LOADED, "loaded", HOLDS_FLAG, "", MERGE_FIRST, "Whether the streams of --load ran beside this row")
FIELD(FIELD_LOADS, "loads", HOLDS_LIST, "", MERGE_ENTRIES, "What became of each load, at its worst subscriber")
FIELD(FIELD_LOAD_POLICIES, "qos", HOLDS_OBJECT, "", MERGE_FIRST, "The load's policies")

/* An interval of a row */
FIELD(FIELD_INTERVALS, "intervals", HOLDS_LIST, "", MERGE_IN_TIME, "The row's figures over time, in slices")
FIELD(FIELD_END_NS, "end_ns", HOLDS_AMOUNT, "ns", MERGE_ANEW,
      "When the interval ended, from the start of the row; or the trial, from the start of the search")
FIELD(FIELD_SENT_BYTES, "sent_bytes", HOLDS_COUNT, "bytes", MERGE_FIRST, "The size of the messages sent")
FIELD(FIELD_RECEIVED_BYTES, "received_bytes", HOLDS_COUNT, "bytes", MERGE_FIRST, "The size of the messages received")
FIELD(FIELD_INTERVAL_LOST, "lost", HOLDS_SIGNED, "", MERGE_FIRST,
      "The change in missing messages; a late arrival can make it negative")
FIELD(FIELD_SUBSCRIBER_CPU_PERCENT, "subscriber_cpu_percent", HOLDS_SIGNED, "%", MERGE_FIRST,
      "The slowest subscriber's use of one CPU")
FIELD(FIELD_SUBSCRIBER_RESIDENT_BYTES, "subscriber_resident_bytes", HOLDS_COUNT, "bytes", MERGE_FIRST,
      "The slowest subscriber's memory")
FIELD(FIELD_LAST, "last", HOLDS_FLAG, "", MERGE_FIRST, "Whether the stream ended with this interval")
FIELD(FIELD_THREADS, "threads", HOLDS_LIST, "", MERGE_FIRST,
      "The interval for each thread; only statistics files get it, and no result")

/* A subscriber or another process */
FIELD(FIELD_COOKIE, "cookie", HOLDS_COUNT, "", MERGE_FIRST, "The number of the subscriber or consumer")
FIELD(FIELD_ROLE, "role", HOLDS_TEXT, "", MERGE_FIRST, "publisher, subscriber, provider, hub or consumer")
FIELD(FIELD_ECHO, "echo", HOLDS_FLAG, "", MERGE_ANY, "Whether the subscriber echoed in any row")
FIELD(FIELD_WAIT, "wait", HOLDS_TEXT, "", MERGE_FIRST, "How it waited for samples: block or spin")
FIELD(FIELD_PROCESSES, "processes", HOLDS_LIST, "", MERGE_ENTRIES, "What each process used")
FIELD(FIELD_CPU_PERCENT, "cpu_percent", HOLDS_SIGNED, "%", MERGE_MEAN,
      "The use of one CPU; in `processes`, without `pacer_cpu_percent`")
FIELD(FIELD_CPU_NS_PER_MESSAGE, "cpu_ns_per_message", HOLDS_AMOUNT, "ns", MERGE_MEAN,
      "The CPU time for each timed message, without the pacer's polling")
FIELD(FIELD_PACER_CPU_PERCENT, "pacer_cpu_percent", HOLDS_AMOUNT, "%", MERGE_MEAN,
      "The CPU that ddsweep used to send on time, by polling the clock before each message was due")
FIELD(FIELD_RESIDENT_BYTES, "resident_bytes", HOLDS_COUNT, "bytes", MERGE_MAX, "The memory in use at the end")
FIELD(FIELD_MAX_RSS_BYTES, "max_rss_bytes", HOLDS_AMOUNT, "bytes", MERGE_MAX, "The most memory in use at any time")
FIELD(FIELD_VOLUNTARY_SWITCHES, "voluntary_switches", HOLDS_COUNT, "", MERGE_SUM,
      "Times that the process gave up its CPU")
FIELD(FIELD_INVOLUNTARY_SWITCHES, "involuntary_switches", HOLDS_COUNT, "", MERGE_SUM,
      "Times that the kernel took the CPU from it")
FIELD(FIELD_STEAL_NS, "steal_ns", HOLDS_COUNT, "ns", MERGE_SUM, "The time that the hypervisor took")
FIELD(FIELD_PREEMPTED, "preempted", HOLDS_FLAG, "", MERGE_ANY, "Whether any process was often preempted")
FIELD(FIELD_STOLEN, "stolen", HOLDS_FLAG, "", MERGE_ANY, "Whether the hypervisor took over 1 % of any process's time")

/* Where messages were lost. base/os/drops.c writes the counters. */
FIELD(FIELD_DROPS, "drops", HOLDS_OBJECT, "", MERGE_MEMBERS,
      "How the kernel's counters grew during the row, warm-up included")
FIELD(FIELD_SOCKET_OVERFLOWS, "socket_overflows", HOLDS_COUNT, "", MERGE_SUM,
      "Datagrams for which the process's UDP sockets had no room")
FIELD(FIELD_RESENT_BYTES, "resent_bytes", HOLDS_COUNT, "bytes", MERGE_SUM, "What Cyclone's writers sent again")
FIELD(FIELD_TCP_RESENDS, "tcp_resends", HOLDS_COUNT, "", MERGE_SUM,
      "Segments that the process's TCP connections sent again")
FIELD(FIELD_FAILED_REASSEMBLIES, "failed_reassemblies", HOLDS_COUNT, "", MERGE_SUM,
      "Datagrams of which the host got only some IP fragments")
FIELD(FIELD_INTERFACE_DROPS, "interface_drops", HOLDS_COUNT, "", MERGE_SUM,
      "The interface's errors and drops, both ways")
FIELD(FIELD_SEND_QUEUE_DROPS, "send_queue_drops", HOLDS_COUNT, "", MERGE_SUM,
      "Packets for which the host's queue to the interface had no room")
FIELD(FIELD_BAD_CHECKSUMS, "bad_checksums", HOLDS_COUNT, "", MERGE_SUM, "UDP datagrams that arrived damaged")
FIELD(FIELD_PACKETS_SENT, "packets_sent", HOLDS_COUNT, "", MERGE_SUM, "All the packets that the interface sent")
FIELD(FIELD_LOSS, "loss", HOLDS_OBJECT, "", MERGE_ANEW, "Where the row's messages were lost or resent")
FIELD(FIELD_TEXT, "text", HOLDS_TEXT, "", MERGE_FIRST, "The finding, as a sentence")
FIELD(FIELD_CURES, "cures", HOLDS_TEXT_LIST, "", MERGE_FIRST, "What to do about the loss")

/* The parts of a round trip, from --explain */
FIELD(FIELD_TYPE, "type", HOLDS_OBJECT, "", MERGE_FIRST, "The user's message type, with --type")
FIELD(FIELD_GROWS, "grows", HOLDS_TEXT, "", MERGE_FIRST, "The members that grow with the size; null if none does")
FIELD(FIELD_ENCODING, "encoding", HOLDS_TEXT, "", MERGE_FIRST, "XCDR1 or XCDR2")
FIELD(FIELD_KEYS, "keys", HOLDS_TEXT_LIST, "", MERGE_FIRST, "The members that are keys")
FIELD(FIELD_MESSAGE_BYTES, "message_bytes", HOLDS_COUNT, "bytes", MERGE_FIRST,
      "The serialized size of a message of the user's type, without the header")
FIELD(FIELD_OCTETS, "octets", HOLDS_OBJECT, "", MERGE_MEMBERS, "The same test with plain octets of the same size")
FIELD(FIELD_EXPLAIN, "explain", HOLDS_OBJECT, "", MERGE_MEMBERS, "The median round trip, divided into its parts")
FIELD(FIELD_PART_DDSWEEP, "ddsweep", HOLDS_OBJECT, "", MERGE_MEMBERS, "What ddsweep itself adds")
FIELD(FIELD_PART_PATH, "path", HOLDS_OBJECT, "", MERGE_MEMBERS,
      "What the path takes without the middleware, such as a plain UDP socket")
FIELD(FIELD_PART_MIDDLEWARE, "middleware", HOLDS_OBJECT, "", MERGE_MEMBERS, "What the middleware adds")
FIELD(FIELD_PART_WAKE_UP, "wake_up", HOLDS_OBJECT, "", MERGE_MEMBERS, "What it costs to wake a sleeping thread")
FIELD(FIELD_PART_SERIALIZATION, "serialization", HOLDS_OBJECT, "", MERGE_MEMBERS, "What --type adds to plain octets")
FIELD(FIELD_NS, "ns", HOLDS_SIGNED, "ns", MERGE_MEAN,
      "The size of this part, which is the difference between two medians")
FIELD(FIELD_NOISE_NS, "noise_ns", HOLDS_AMOUNT, "ns", MERGE_MEAN, "The uncertainty of the difference")
FIELD(FIELD_WITHIN_NOISE, "within_noise", HOLDS_FLAG, "", MERGE_ALL, "Whether the part is no larger than its noise")
FIELD(FIELD_MEDIAN_NS, "median_ns", HOLDS_AMOUNT, "ns", MERGE_MEAN, "The median round trip that includes this part")
FIELD(FIELD_ADVICE, "advice", HOLDS_OBJECT, "", MERGE_FIRST, "What to try next")
FIELD(FIELD_PART, "part", HOLDS_TEXT, "", MERGE_FIRST, "The largest part; null if noise hides it")

/* Persistence */
FIELD(FIELD_PERSISTENCE, "persistence", HOLDS_OBJECT, "", MERGE_FIRST, "How the stores were set up")
FIELD(FIELD_PACING, "pacing", HOLDS_TEXT, "", MERGE_FIRST, "Whether the source or the receivers set the pace")
FIELD(FIELD_ACKNOWLEDGED_FROM, "acknowledged_from", HOLDS_TEXT, "", MERGE_FIRST,
      "Where a message is when a store acknowledges it")
FIELD(FIELD_STORES_PER_TOPIC, "stores_per_topic", HOLDS_COUNT, "", MERGE_FIRST, "The stores that get each message")
FIELD(FIELD_QUORUM, "quorum", HOLDS_COUNT, "", MERGE_FIRST, "How many of them must have a message for it to be stable")
FIELD(FIELD_FLIGHT_SIZE, "flight_size", HOLDS_COUNT, "", MERGE_FIRST, "The most messages that may be unstable at once")
FIELD(FIELD_RETENTION_BYTES, "retention_bytes", HOLDS_COUNT, "bytes", MERGE_FIRST, "How much a store keeps")
FIELD(FIELD_STORES, "stores", HOLDS_LIST, "", MERGE_ENTRIES, "An entry for each store")
FIELD(FIELD_STORE, "store", HOLDS_COUNT, "", MERGE_FIRST, "The store's number")
FIELD(FIELD_TOPIC, "topic", HOLDS_COUNT, "", MERGE_FIRST, "The number of its topic")
FIELD(FIELD_FOLDER, "folder", HOLDS_TEXT, "", MERGE_FIRST, "Its folder")
FIELD(FIELD_FILE_SYSTEM, "file_system", HOLDS_TEXT, "", MERGE_FIRST, "The type of that folder's file system")
FIELD(FIELD_STABLE, "stable", HOLDS_COUNT, "", MERGE_SUM, "Messages that a quorum of stores acknowledged")
FIELD(FIELD_STABLE_RATE, "stable_rate", HOLDS_AMOUNT, "1/s", MERGE_MEAN, "The rate at which messages became stable")
FIELD(FIELD_STABLE_NS, "stable_ns", HOLDS_OBJECT, "ns", MERGE_HISTOGRAMS,
      "The time from the send until a message was stable")
FIELD(FIELD_STABLE_FROM_DUE_NS, "stable_from_due_ns", HOLDS_OBJECT, "ns", MERGE_HISTOGRAMS,
      "The time from when a message was due until it was stable")
FIELD(FIELD_OUT_OF_FLIGHT, "out_of_flight", HOLDS_AMOUNT, "", MERGE_SUM,
      "Messages that had to wait, because --flight-size others were not yet stable")
FIELD(FIELD_MESSAGES, "messages", HOLDS_COUNT, "", MERGE_SUM, "Messages that the store took")
FIELD(FIELD_MESSAGE_RATE, "message_rate", HOLDS_AMOUNT, "1/s", MERGE_MEAN,
      "The rate at which they were stored, or recovered")
FIELD(FIELD_DISK_BYTES, "disk_bytes", HOLDS_COUNT, "bytes", MERGE_SUM, "What the store wrote to disk")
FIELD(FIELD_DISK_BYTES_PER_SECOND, "disk_bytes_per_second", HOLDS_AMOUNT, "bytes/s", MERGE_MEAN,
      "The rate at which the store wrote to disk")
FIELD(FIELD_COMMITS, "commits", HOLDS_COUNT, "", MERGE_SUM, "The store's transactions")
FIELD(FIELD_INTERRUPTIONS, "interruptions", HOLDS_COUNT, "", MERGE_SUM, "Times that the publisher lost the store")
FIELD(FIELD_CONNECTED, "connected", HOLDS_FLAG, "", MERGE_ALL, "Whether the store was connected at the end")
FIELD(FIELD_RECOVERIES, "recoveries", HOLDS_LIST, "", MERGE_ENTRIES,
      "An entry for each subscriber that fetched messages from the stores")
FIELD(FIELD_RESUMED_AFTER, "resumed_after", HOLDS_COUNT, "", MERGE_SUM,
      "Messages that the subscriber had acknowledged before it restarted")
FIELD(FIELD_RECOVERED, "recovered", HOLDS_COUNT, "", MERGE_SUM, "Messages that it fetched")
FIELD(FIELD_UNAVAILABLE, "unavailable", HOLDS_COUNT, "", MERGE_SUM, "Messages that no store had any more")

/* Market data */
FIELD(FIELD_SERVICE, "service", HOLDS_OBJECT, "", MERGE_FIRST, "The service that the provider offered")
FIELD(FIELD_ID, "id", HOLDS_COUNT, "", MERGE_FIRST, "The service's number")
FIELD(FIELD_IMAGE_RETRIEVAL, "images", HOLDS_OBJECT, "", MERGE_MEMBERS, "How fast the consumers got their images")
FIELD(FIELD_REQUESTED, "requested", HOLDS_COUNT, "", MERGE_SUM, "Images that were asked for")
FIELD(FIELD_SECONDS, "seconds", HOLDS_AMOUNT, "s", MERGE_SUM, "The time until the last one came")
FIELD(FIELD_IMAGE_RATE, "rate", HOLDS_AMOUNT, "1/s", MERGE_ANEW, "Images received a second")
FIELD(FIELD_MAX_DELIVERED_RATE, "max_delivered_rate", HOLDS_AMOUNT, "1/s", MERGE_ANEW,
      "The updates that all consumers together received a second, at `max_sustained_rate`")
FIELD(FIELD_PROVIDER_CONNECTIONS, "provider_connections", HOLDS_COUNT, "", MERGE_FIRST,
      "The connections on which providers sent updates")
FIELD(FIELD_UPDATE_RATE, "update_rate", HOLDS_AMOUNT, "1/s", MERGE_MEAN, "Updates a second, over all connections")
FIELD(FIELD_REQUESTS, "requests", HOLDS_COUNT, "", MERGE_SUM, "Item requests")
FIELD(FIELD_IMAGES, "images", HOLDS_COUNT, "", MERGE_SUM, "Images of items")
FIELD(FIELD_UPDATES, "updates", HOLDS_COUNT, "", MERGE_SUM, "Updates of items")
FIELD(FIELD_POSTS, "posts", HOLDS_COUNT, "", MERGE_SUM, "Posts from consumers")
FIELD(FIELD_POSTED_UPDATES, "posted_updates", HOLDS_COUNT, "", MERGE_SUM, "Updates that reflect a post")
FIELD(FIELD_GENERICS_SENT, "generics_sent", HOLDS_COUNT, "", MERGE_SUM, "Generic messages sent")
FIELD(FIELD_GENERICS_TIMED, "generics_timed", HOLDS_COUNT, "", MERGE_SUM, "Generic messages sent with a timestamp")
FIELD(FIELD_GENERICS_RECEIVED, "generics_received", HOLDS_COUNT, "", MERGE_SUM, "Generic messages received")
FIELD(FIELD_FIELDS_DECODED, "fields_decoded", HOLDS_COUNT, "", MERGE_SUM, "Fields of market messages that were decoded")
FIELD(FIELD_IMAGE_BYTES, "image_bytes", HOLDS_COUNT, "bytes", MERGE_SUM, "The size of the images")
FIELD(FIELD_UPDATE_BYTES, "update_bytes", HOLDS_COUNT, "bytes", MERGE_SUM, "The size of the updates")
FIELD(FIELD_OTHER_CLOCK, "other_clock", HOLDS_COUNT, "", MERGE_SUM,
      "Timestamps from another clock, which could not be timed")
FIELD(FIELD_POST_LATENCY_NS, "post_latency_ns", HOLDS_OBJECT, "ns", MERGE_HISTOGRAMS,
      "The time from a post until its update came back")
FIELD(FIELD_GENERIC_LATENCY_NS, "generic_latency_ns", HOLDS_OBJECT, "ns", MERGE_HISTOGRAMS,
      "The latency of the generic messages that arrived here")
FIELD(FIELD_UPSTREAM_GENERIC_LATENCY_NS, "upstream_generic_latency_ns", HOLDS_OBJECT, "ns", MERGE_HISTOGRAMS,
      "The latency of the generic messages that arrived at the provider; only in the overall row")

/* A row of `doctor` or `jitter` */
FIELD(FIELD_CHECK, "check", HOLDS_TEXT, "", MERGE_FIRST, "What was checked")
FIELD(FIELD_EFFECT, "effect", HOLDS_TEXT, "", MERGE_FIRST,
      "What a doctor's finding does to measurements, or what a tuned setting does")
FIELD(FIELD_FIX, "fix", HOLDS_TEXT, "", MERGE_FIRST, "How to change it")
FIELD(FIELD_CPU_NUMBER, "cpu", HOLDS_COUNT, "", MERGE_FIRST, "The CPU that was watched")
FIELD(FIELD_WATCHED_NS, "duration_ns", HOLDS_COUNT, "ns", MERGE_FIRST, "How long the CPU was watched")
FIELD(FIELD_READINGS, "readings", HOLDS_COUNT, "", MERGE_FIRST, "How often the clock was read")
FIELD(FIELD_THRESHOLD_NS, "threshold_ns", HOLDS_COUNT, "ns", MERGE_FIRST,
      "The gap between readings that counts as a stall")
FIELD(FIELD_STALLED_NS, "stalled_ns", HOLDS_COUNT, "ns", MERGE_FIRST, "The sum of the stalls")
FIELD(FIELD_STALL_NS, "stall_ns", HOLDS_OBJECT, "ns", MERGE_FIRST, "The lengths of the stalls")

/* A check of --require or --fail-if */
FIELD(FIELD_REQUIREMENTS, "requirements", HOLDS_LIST, "", MERGE_FIRST, "The checks of --require")
FIELD(FIELD_ROW, "row", HOLDS_TEXT, "", MERGE_FIRST, "The name of the row")
FIELD(FIELD_CONDITION, "condition", HOLDS_TEXT, "", MERGE_FIRST, "The condition, as it was typed")
FIELD(FIELD_WANTED, "wanted", HOLDS_TEXT, "", MERGE_FIRST,
      "The condition as a failure words it; only JUnit files get it")
FIELD(FIELD_FOUND, "found", HOLDS_TEXT, "", MERGE_FIRST, "What was found")
FIELD(FIELD_MET, "met", HOLDS_FLAG, "", MERGE_FIRST, "Whether the condition holds; null if that is inconclusive")
FIELD(FIELD_WARNING, "warning", HOLDS_TEXT, "", MERGE_FIRST, "Why a condition that holds may mislead")

/* The document that `compare` writes */
FIELD(FIELD_KIND, "kind", HOLDS_TEXT, "", MERGE_FIRST, "comparison")
FIELD(FIELD_BASE, "base", HOLDS_ANYTHING, "", MERGE_FIRST, "The first result's description, figure or setting")
FIELD(FIELD_NEW, "new", HOLDS_ANYTHING, "", MERGE_FIRST, "The second result's")
FIELD(FIELD_CONFIDENCE, "confidence", HOLDS_AMOUNT, "", MERGE_FIRST,
      "The chance that every interval holds its true ratio")
FIELD(FIELD_TESTS, "tests", HOLDS_COUNT, "", MERGE_FIRST, "The number of figures that were compared")
FIELD(FIELD_DIFFERENCES, "differences", HOLDS_LIST, "", MERGE_FIRST, "How the two runs were set up differently")
FIELD(FIELD_WHAT, "what", HOLDS_TEXT, "", MERGE_FIRST, "The option or setting that differs")
FIELD(FIELD_ONLY_NEW, "only_new", HOLDS_TEXT_LIST, "", MERGE_FIRST, "The rows that the first result lacks")
FIELD(FIELD_FIGURE, "figure", HOLDS_TEXT, "", MERGE_FIRST, "The figure's name, as users type it")
FIELD(FIELD_RATIO, "ratio", HOLDS_AMOUNT, "", MERGE_FIRST,
      "The new or best figure, divided by the base or stock figure")
FIELD(FIELD_LOW, "low", HOLDS_AMOUNT, "", MERGE_FIRST, "The lower end of the ratio's confidence interval")
FIELD(FIELD_HIGH, "high", HOLDS_AMOUNT, "", MERGE_FIRST, "The upper end of the ratio's confidence interval")
FIELD(FIELD_CHECKS, "checks", HOLDS_LIST, "", MERGE_FIRST, "The checks of --fail-if")
FIELD(FIELD_OUTCOME, "outcome", HOLDS_TEXT, "", MERGE_FIRST, "passed, failed or inconclusive")

/* A search of the settings */
FIELD(FIELD_GOAL, "goal", HOLDS_TEXT, "", MERGE_FIRST, "The figure that was to be improved, as users type it")
FIELD(FIELD_STOCK, "stock", HOLDS_AMOUNT, "", MERGE_FIRST, "The figure with the settings that the search started from")
FIELD(FIELD_BEST, "best", HOLDS_AMOUNT, "", MERGE_FIRST, "The figure with the best candidate's settings")
FIELD(FIELD_IMPROVED, "improved", HOLDS_FLAG, "", MERGE_FIRST, "Whether fresh runs confirmed a gain beyond the noise")
FIELD(FIELD_PAIRS, "pairs", HOLDS_COUNT, "", MERGE_FIRST, "The pairs of fresh runs behind the ratio")
FIELD(FIELD_SETTINGS_FILE, "file", HOLDS_TEXT, "", MERGE_FIRST, "The settings file that was written")
FIELD(FIELD_OTHER_FIGURES, "figures", HOLDS_LIST, "", MERGE_FIRST, "Other figures of the same runs")
FIELD(FIELD_COSTS, "costs", HOLDS_OBJECT, "", MERGE_FIRST, "What all the processes together used in those runs")
FIELD(FIELD_COST_IN_CPU, "cpu_ns_per_message", HOLDS_OBJECT, "ns", MERGE_FIRST, "CPU time for each message")
FIELD(FIELD_COST_IN_PACKETS, "packets_per_message", HOLDS_OBJECT, "", MERGE_FIRST, "Packets for each message")
FIELD(FIELD_COST_IN_MEMORY, "max_rss_bytes", HOLDS_OBJECT, "bytes", MERGE_FIRST, "The sum of the peaks of memory")
FIELD(FIELD_REMEDIES, "advice", HOLDS_LIST, "", MERGE_FIRST, "What would help beyond the settings")
FIELD(FIELD_CANDIDATES, "candidates", HOLDS_LIST, "", MERGE_FIRST, "The sets of settings; the first is the start")
FIELD(FIELD_CHANGES, "changes", HOLDS_TEXT_MAP, "", MERGE_FIRST, "The settings in which it differs from the start")
FIELD(FIELD_BEST_CANDIDATE, "best_candidate", HOLDS_COUNT, "", MERGE_FIRST, "The index of the candidate behind `best`")
FIELD(FIELD_CHOSEN_CANDIDATE, "chosen_candidate", HOLDS_COUNT, "", MERGE_FIRST,
      "The index of the candidate that was written to the file")
FIELD(FIELD_TRIALS, "trials", HOLDS_LIST, "", MERGE_FIRST, "Each run of the search, in order")
FIELD(FIELD_STAGE, "stage", HOLDS_TEXT, "", MERGE_FIRST, "pilot, seeds, refine, prune, confirm or advise")
FIELD(FIELD_CANDIDATE, "candidate", HOLDS_COUNT, "", MERGE_FIRST, "The index of the trial's candidate")
FIELD(FIELD_TRIAL_OUTCOME, "outcome", HOLDS_TEXT, "", MERGE_FIRST, "measured, failed, hung, lost more or interrupted")
FIELD(FIELD_TRIAL_FIGURE, "value", HOLDS_AMOUNT, "", MERGE_FIRST, "The goal's figure in the trial")
FIELD(FIELD_EXTRA_OPTION, "option", HOLDS_TEXT, "", MERGE_FIRST, "What a trial of the advice added to the test")

/* The options that code reads back from a result's `config`. The option table has their units and meanings, and the
 * build fails if it lacks one of these keys. A kind is given for those that shape.c checks. */
#define CONFIG(name, key, kind) FIELD(name, key, kind, "", MERGE_FIRST, NULL)
CONFIG(CONFIG_APP_TYPE, "app_type", HOLDS_ANYTHING)
CONFIG(CONFIG_CACHE, "cache", HOLDS_ANYTHING)
CONFIG(CONFIG_COMMON_ITEM_COUNT, "common_item_count", HOLDS_COUNT)
CONFIG(CONFIG_COMPRESSION_TYPE, "compression_type", HOLDS_ANYTHING)
CONFIG(CONFIG_CONSUMERS, "consumers", HOLDS_COUNT)
CONFIG(CONFIG_CPUS, "cpus", HOLDS_COUNT_LIST)
CONFIG(CONFIG_CSV, "csv", HOLDS_ANYTHING)
CONFIG(CONFIG_CYCLONE_CONFIG, "cyclone_config", HOLDS_ANYTHING)
CONFIG(CONFIG_DELAY_STEADY_STATE_CALC, "delay_steady_state_calc", HOLDS_ANYTHING)
CONFIG(CONFIG_DIRECT_WRITE, "direct_write", HOLDS_ANYTHING)
CONFIG(CONFIG_DOMAIN_ID, "domain_id", HOLDS_COUNT)
CONFIG(CONFIG_FIND_MAX, "find_max", HOLDS_ANYTHING)
CONFIG(CONFIG_GENERIC_MSG_LATENCY_RATE, "generic_msg_latency_rate", HOLDS_ANYTHING)
CONFIG(CONFIG_GENERIC_MSG_RATE, "generic_msg_rate", HOLDS_ANYTHING)
CONFIG(CONFIG_HIGH_WATER_MARK, "high_water_mark", HOLDS_ANYTHING)
CONFIG(CONFIG_HLOG, "hlog", HOLDS_ANYTHING)
CONFIG(CONFIG_HOSTS, "hosts", HOLDS_ANYTHING)
CONFIG(CONFIG_HTML, "html", HOLDS_ANYTHING)
CONFIG(CONFIG_HUBS, "hubs", HOLDS_COUNT)
CONFIG(CONFIG_INSTANCES, "instances", HOLDS_COUNT)
CONFIG(CONFIG_ITEM_COUNT, "item_count", HOLDS_COUNT)
CONFIG(CONFIG_ITEM_FILE, "item_file", HOLDS_ANYTHING)
CONFIG(CONFIG_JSON, "json", HOLDS_ANYTHING)
CONFIG(CONFIG_JUNIT, "junit", HOLDS_ANYTHING)
CONFIG(CONFIG_LABEL, "label", HOLDS_ANYTHING)
CONFIG(CONFIG_LATE_JOIN, "late_join", HOLDS_ANYTHING)
CONFIG(CONFIG_LATENCY_FILE, "latency_file", HOLDS_ANYTHING)
CONFIG(CONFIG_LATENCY_MSG_RATE, "latency_msg_rate", HOLDS_ANYTHING)
CONFIG(CONFIG_LATENCY_UPDATE_RATE, "latency_update_rate", HOLDS_ANYTHING)
CONFIG(CONFIG_LOAD, "load", HOLDS_ANYTHING)
CONFIG(CONFIG_LOSS, "loss", HOLDS_AMOUNT)
CONFIG(CONFIG_MARKDOWN, "markdown", HOLDS_ANYTHING)
CONFIG(CONFIG_MAX_FRAGMENT_SIZE, "max_fragment_size", HOLDS_ANYTHING)
CONFIG(CONFIG_MAX_MEAN, "max_mean", HOLDS_ANYTHING)
CONFIG(CONFIG_MAX_P99, "max_p99", HOLDS_ANYTHING)
CONFIG(CONFIG_MAX_PACK_COUNT, "max_pack_count", HOLDS_COUNT)
CONFIG(CONFIG_MSG_FILE, "msg_file", HOLDS_ANYTHING)
CONFIG(CONFIG_MSG_RATE, "msg_rate", HOLDS_ANYTHING)
CONFIG(CONFIG_NIC, "nic", HOLDS_ANYTHING)
CONFIG(CONFIG_NO_DISPLAY_STATS, "no_display_stats", HOLDS_ANYTHING)
CONFIG(CONFIG_NON_INTERACTIVE, "non_interactive", HOLDS_ANYTHING)
CONFIG(CONFIG_NUM_ITER, "num_iter", HOLDS_COUNT)
CONFIG(CONFIG_OPEN_LIMIT, "open_limit", HOLDS_ANYTHING)
CONFIG(CONFIG_OUTPUT_BUFS, "output_bufs", HOLDS_ANYTHING)
CONFIG(CONFIG_PACK, "pack", HOLDS_COUNT)
CONFIG(CONFIG_PAYLOAD, "payload", HOLDS_ANYTHING)
CONFIG(CONFIG_PEER, "peer", HOLDS_ANYTHING)
CONFIG(CONFIG_PORT, "port", HOLDS_COUNT)
CONFIG(CONFIG_POSTING_LATENCY_RATE, "posting_latency_rate", HOLDS_ANYTHING)
CONFIG(CONFIG_POSTING_RATE, "posting_rate", HOLDS_ANYTHING)
CONFIG(CONFIG_PRESET, "preset", HOLDS_ANYTHING)
CONFIG(CONFIG_PUBLISHERS, "publishers", HOLDS_COUNT)
CONFIG(CONFIG_QUIET, "quiet", HOLDS_ANYTHING)
CONFIG(CONFIG_MIDDLEWARE, "middleware", HOLDS_ANYTHING)
CONFIG(CONFIG_RECEIVE, "receive", HOLDS_ANYTHING)
CONFIG(CONFIG_RATE, "rate", HOLDS_AMOUNT)
CONFIG(CONFIG_RECEIVER_WORK, "receiver_work", HOLDS_COUNT)
CONFIG(CONFIG_RECV_BUF_SIZE, "recv_buf_size", HOLDS_ANYTHING)
CONFIG(CONFIG_REFRESH_BURST_SIZE, "refresh_burst_size", HOLDS_ANYTHING)
CONFIG(CONFIG_REPEAT, "repeat", HOLDS_ANYTHING)
CONFIG(CONFIG_REQUEST_RATE, "request_rate", HOLDS_ANYTHING)
CONFIG(CONFIG_REQUIRE, "require", HOLDS_ANYTHING)
CONFIG(CONFIG_RUN_TIME, "run_time", HOLDS_COUNT)
CONFIG(CONFIG_SAMPLES, "samples", HOLDS_ANYTHING)
CONFIG(CONFIG_SECURE, "secure", HOLDS_ANYTHING)
CONFIG(CONFIG_SEND_BUF_SIZE, "send_buf_size", HOLDS_ANYTHING)
CONFIG(CONFIG_SERVICE_ID, "service_id", HOLDS_ANYTHING)
CONFIG(CONFIG_SERVICE_NAME, "service_name", HOLDS_ANYTHING)
CONFIG(CONFIG_SIZES, "sizes", HOLDS_ANYTHING)
CONFIG(CONFIG_SNAPSHOT, "snapshot", HOLDS_ANYTHING)
CONFIG(CONFIG_STATS_FILE, "stats_file", HOLDS_ANYTHING)
CONFIG(CONFIG_STEADY_STATE_TIME, "steady_state_time", HOLDS_ANYTHING)
CONFIG(CONFIG_SUBSCRIBERS, "subscribers", HOLDS_ANYTHING)
CONFIG(CONFIG_SUMMARY_FILE, "summary_file", HOLDS_ANYTHING)
CONFIG(CONFIG_THREADS, "threads", HOLDS_ANYTHING)
CONFIG(CONFIG_TICK_RATE, "tick_rate", HOLDS_COUNT)
CONFIG(CONFIG_TOPICS, "topics", HOLDS_COUNT)
CONFIG(CONFIG_TOUCH, "touch", HOLDS_ANYTHING)
CONFIG(CONFIG_TYPE, "type", HOLDS_ANYTHING)
CONFIG(CONFIG_TRANSPORT, "transport", HOLDS_ANYTHING)
CONFIG(CONFIG_UPDATE_RATE, "update_rate", HOLDS_ANYTHING)
CONFIG(CONFIG_VERIFY, "verify", HOLDS_ANYTHING)
CONFIG(CONFIG_WAIT, "wait", HOLDS_ANYTHING)
CONFIG(CONFIG_WARMUP, "warmup", HOLDS_COUNT)
CONFIG(CONFIG_WHEN_FULL, "when_full", HOLDS_ANYTHING)
CONFIG(CONFIG_ZERO_COPY, "zero_copy", HOLDS_ANYTHING)
#undef CONFIG
/* clang-format on */
