// The command line.
#pragma once

#include <charconv>
#include <chrono>
#include <cstdint>
#include <stdexcept>
#include <string>

inline constexpr const char *usage = R"(Usage: fastdds-subscriber [OPTION]...
Answers `ddsweep publisher`, on Fast DDS.

  --peer ADDRESS     the publisher's IPv4 address (127.0.0.1)
  --domain-id N      the publisher's domain (88)
  --cookie N         this subscriber's number (1)
  --noecho           only count; for every cookie but the highest
  --timeout SECONDS  how long to wait for a missing or silent publisher (30)
)";

struct Options {
    std::string peer = "127.0.0.1";
    uint32_t domain = 88;
    uint32_t cookie = 1;
    bool echo = true;
    std::chrono::seconds timeout{30};
    bool help = false;
};

inline uint32_t parse_number(const std::string &name, const std::string &text, uint32_t least, uint32_t most)
{
    uint32_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || *end || value < least || value > most)
        throw std::invalid_argument(name + " takes a whole number from " + std::to_string(least) + " to " +
                                    std::to_string(most) + ", not '" + text + "'");
    return value;
}

inline Options parse_options(int argc, char **argv)
{
    Options options;
    for (int i = 1; i < argc; i++) {
        const std::string name = argv[i];
        const auto value = [&] {
            if (++i == argc)
                throw std::invalid_argument(name + " needs a value");
            return std::string(argv[i]);
        };
        if (name == "--peer")
            options.peer = value();
        else if (name == "--domain-id")
            options.domain = parse_number(name, value(), 0, 231);
        else if (name == "--cookie")
            options.cookie = parse_number(name, value(), 1, 119);
        else if (name == "--noecho")
            options.echo = false;
        else if (name == "--timeout")
            options.timeout = std::chrono::seconds(parse_number(name, value(), 1, 86400));
        else if (name == "--help")
            options.help = true;
        else
            throw std::invalid_argument("unknown option '" + name + "'; try --help");
    }
    return options;
}
