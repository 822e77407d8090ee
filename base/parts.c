#include "base/parts.h"

#include "build_config.h"

static const struct {
    const char *name, *option, *library, *source;
    bool is_linked;
} parts[PART_COUNT] = {
    [PART_ICEORYX] = {"iceoryx", "ICEORYX", "iceoryx 2", "apt-get install iceoryx libiceoryx-binding-c-dev",
                      WITH_ICEORYX},
    [PART_WEBSOCKET] = {"websocket", "WEBSOCKET", "libwebsockets", "apt-get install libwebsockets-dev", WITH_WEBSOCKET},
    [PART_LMDB] = {"lmdb", "LMDB", "LMDB", "apt-get install liblmdb-dev", WITH_LMDB},
    [PART_LZ4] = {"lz4", "LZ4", "LZ4", "apt-get install liblz4-dev", WITH_LZ4},
    [PART_FASTDDS] = {"fastdds", "FASTDDS", "Fast DDS",
                      "apt-get install g++ fastddsgen libfastdds-dev (on Debian 12, libfastrtps-dev)"},
    [PART_ZENOH] = {"zenoh", "ZENOH", "Zenoh's C library",
                    "micromamba create -p PREFIX -c conda-forge libzenohc, and set CMAKE_PREFIX_PATH=PREFIX"},
};

const char *part_name(enum part part)
{
    return parts[part].name;
}

bool part_is_linked(enum part part)
{
    return parts[part].is_linked;
}

bool part_refuse(enum part part, const char *asked, struct error *error)
{
    return refuse(error,
                  "this ddsweep was built without %s, which %s needs\n"
                  "  install it: %s\n"
                  "  then build again with -DDDSWEEP_WITH_%s=ON; in a checkout, scripts/run does both",
                  parts[part].library, asked, parts[part].source, parts[part].option);
}
