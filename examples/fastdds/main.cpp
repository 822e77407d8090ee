// A ddsweep subscriber on Fast DDS.
#include "follower.hpp"

using ddsweep::caught_signal;

int main(int argc, char **argv)
{
    for (const int number : {SIGINT, SIGTERM})
        std::signal(number, [](int caught) { caught_signal = caught; });
    try {
        const Options options = parse_options(argc, argv);
        if (options.help)
            std::cout << usage;
        else
            ddsweep::Follower(options).run();
        return 0;
    } catch (const std::exception &error) {
        std::cerr << "fastdds-subscriber: " << error.what() << '\n';
        if (caught_signal)
            return 128 + caught_signal;
        return dynamic_cast<const std::invalid_argument *>(&error) ? 2 : 1;
    }
}
