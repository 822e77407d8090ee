// The smallest ping-pong that Fast DDS's manual leads to: generated types, a listener at each end, and the default QoS,
// which is a best-effort reader. Its transports and addresses come from a profiles file.
// Usage: ping_pong_fastdds pong, or ping_pong_fastdds ping SIZE COUNT, which prints the median round trip in ns.
#include "examples/fastdds/versions.hpp"
#include "sample_types.hpp"

#include <algorithm>
#include <atomic>
#include <iostream>
#include <thread>

using Clock = std::chrono::steady_clock;

struct Player : fast::DataReaderListener {
    void on_data_available(fast::DataReader *reader) override
    {
        fast::SampleInfo info;
        while (succeeded(reader->take_next_sample(&taken, &info))) {
            if (!info.valid_data)
                continue;
            if (times.empty()) {
                writer->write(&taken);
            } else if (done < times.size()) {
                times[done] = now_ns() - taken.timestamp_ns();
                if (++done < times.size())
                    ping();
            }
        }
    }

    static uint64_t now_ns()
    {
        return static_cast<uint64_t>(std::chrono::nanoseconds(Clock::now().time_since_epoch()).count());
    }

    void ping()
    {
        sent.timestamp_ns(now_ns());
        writer->write(&sent);
    }

    fast::DataWriter *writer = nullptr;
    ddsweep::Sample sent, taken;
    std::vector<uint64_t> times; // empty at the end that echoes
    std::atomic<size_t> done{0};
};

int main(int argc, char **argv)
{
    constexpr size_t warmup = 1000;
    const bool pings = argc == 4;
    Player player;
    if (pings) {
        player.sent.payload().resize(strtoul(argv[2], nullptr, 10) - 16);
        player.times.resize(warmup + strtoul(argv[3], nullptr, 10));
    }
    auto *factory = fast::DomainParticipantFactory::get_instance();
    factory->load_profiles();
    auto *participant = factory->create_participant(0, fast::PARTICIPANT_QOS_DEFAULT);
    const fast::TypeSupport type(new ddsweep::SamplePubSubType);
    type.register_type(participant);
    const auto topic = [&](bool of_pings) {
        return participant->create_topic(of_pings ? "ping" : "pong", type.get_type_name(), fast::TOPIC_QOS_DEFAULT);
    };
    player.writer = participant->create_publisher(fast::PUBLISHER_QOS_DEFAULT)
                        ->create_datawriter(topic(pings), fast::DATAWRITER_QOS_DEFAULT);
    participant->create_subscriber(fast::SUBSCRIBER_QOS_DEFAULT)
        ->create_datareader(topic(!pings), fast::DATAREADER_QOS_DEFAULT, &player);

    // A ping is lost until the ends have matched.
    while (!pings || player.done < player.times.size()) {
        std::this_thread::sleep_for(std::chrono::milliseconds(500));
        if (pings && player.done == 0)
            player.ping();
    }
    std::sort(player.times.begin() + warmup, player.times.end());
    std::cout << player.times[(warmup + player.times.size()) / 2] << '\n';
    participant->delete_contained_entities();
    factory->delete_participant(participant);
}
