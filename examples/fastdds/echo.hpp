// One link: counts the pings of the current step and, on the echoer, writes them back from the receive thread.
#pragma once

#include "control_types.hpp"
#include "participant.hpp"
#include "sample_types.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <mutex>
#include <optional>

// A link's policies, on a reader's or a writer's QoS.
template <class Qos> Qos with_policies(const ddsweep::Policies &policies)
{
    const auto all_are = [](int64_t standard, std::initializer_list<int64_t> values) {
        return std::all_of(values.begin(), values.end(), [&](int64_t value) { return value == standard; });
    };
    if (!all_are(INT64_MAX, {policies.max_samples(), policies.max_instances(), policies.max_samples_per_instance(),
                             policies.deadline(), policies.lease_duration(), policies.lifespan()}) ||
        !all_are(0,
                 {policies.durability(), policies.latency_budget(), policies.liveliness(), policies.destination_order(),
                  policies.ownership(), policies.ownership_strength(), policies.transport_priority()}))
        throw std::runtime_error("this subscriber can apply no QoS but reliability and history");
    Qos qos;
    qos.reliability().kind =
        policies.reliability() == 1 ? fast::RELIABLE_RELIABILITY_QOS : fast::BEST_EFFORT_RELIABILITY_QOS;
    qos.reliability().max_blocking_time = {0, 0}; // the thread that writes is the one that reads acknowledgements
    qos.durability().kind = fast::VOLATILE_DURABILITY_QOS;
    qos.history().kind = policies.history() == 1 ? fast::KEEP_ALL_HISTORY_QOS : fast::KEEP_LAST_HISTORY_QOS;
    qos.history().depth = static_cast<int32_t>(std::clamp<int64_t>(policies.depth(), 1, INT32_MAX));
    auto &limits = qos.resource_limits();
    limits.max_samples = limits.max_instances = limits.max_samples_per_instance = 0; // unlimited
    return qos;
}

inline bool is_intact(const ddsweep::Sample &sample)
{
    for (size_t i = 0; i < sample.payload().size(); i++) {
        const uint64_t word = (sample.sequence_number() + i / 8) * 0x9e3779b97f4a7c15;
        if (sample.payload()[i] != static_cast<uint8_t>(word >> (i % 8 * 8)))
            return false;
    }
    return true;
}

class Echo : fast::DataReaderListener
{
  public:
    Echo(Participant &participant, const ddsweep::Link &link, bool echoes) : touch_(link.touch())
    {
        using Type = ddsweep::SamplePubSubType;
        if (echoes)
            writer_ = participant.writer<Type>("ddsweep_echo", with_policies<fast::DataWriterQos>(link.qos().writer()));
        reader_ =
            participant.reader<Type>("ddsweep_ping", with_policies<fast::DataReaderQos>(link.qos().reader()), this);
    }

    bool matched()
    {
        fast::SubscriptionMatchedStatus pings;
        fast::PublicationMatchedStatus echoes;
        reader_->get_subscription_matched_status(pings);
        if (writer_)
            writer_->get_publication_matched_status(echoes);
        return pings.current_count > 0 && (!writer_ || echoes.current_count > 0);
    }

    void begin(uint32_t step)
    {
        const std::lock_guard lock(mutex_);
        step_ = Step();
        step_.number = static_cast<uint16_t>(step);
        getrusage(RUSAGE_SELF, &step_.usage);
    }

    // The step's counts, once its fence has come.
    std::optional<ddsweep::Tally> tally()
    {
        const std::lock_guard lock(mutex_);
        if (!step_.fenced)
            return std::nullopt;
        rusage now{};
        getrusage(RUSAGE_SELF, &now);
        step_.tally.voluntary_switches(static_cast<uint64_t>(now.ru_nvcsw - step_.usage.ru_nvcsw));
        step_.tally.involuntary_switches(static_cast<uint64_t>(now.ru_nivcsw - step_.usage.ru_nivcsw));
        step_.tally.evidence(evidence());
        return step_.tally;
    }

    // Throws on the caller's thread what went wrong on the receive thread.
    void check()
    {
        const std::lock_guard lock(mutex_);
        if (fault_)
            throw std::runtime_error(fault_);
    }

  private:
    enum Phase { FENCE, WARMUP, TIMED, END };

    struct Step {
        std::optional<uint16_t> number;
        bool fenced = false;
        uint64_t least_sequence = 0; // of the next warm-up or timed sample
        uint64_t written_bytes = 0;
        Traffic sent;
        rusage usage{}; // at the start
        ddsweep::Tally tally;
    };

    void on_data_available(fast::DataReader *reader) override
    {
        while (take(*reader, sample_)) {
            const std::lock_guard lock(mutex_);
            const auto phase = static_cast<Phase>(sample_.sequence_number() >> 46 & 3);
            if (step_.number != sample_.sequence_number() >> 48)
                step_.tally.late() += phase == TIMED;
            else if (phase != END)
                count(phase, writer_ && write_back());
        }
    }

    bool write_back()
    {
        sent_by_this_thread = {};
        if (!succeeded(writer_->write(&sample_, fast::HANDLE_NIL))) {
            fault_ = "Fast DDS refused to write an echo";
            return false;
        }
        step_.written_bytes += 16 + sample_.payload().size();
        step_.sent.unicast_bytes += sent_by_this_thread.unicast_bytes;
        step_.sent.multicast_bytes += sent_by_this_thread.multicast_bytes;
        return true;
    }

    void count(Phase phase, bool echoed)
    {
        if (phase == FENCE) {
            step_.fenced = true;
            return;
        }
        // DDS delivers a writer's samples in order and at most once, so that each is a distinct one.
        if (sample_.sequence_number() < step_.least_sequence)
            fault_ = "a ping came twice or out of order";
        step_.least_sequence = sample_.sequence_number() + 1;
        ddsweep::Tally &tally = step_.tally;
        ++(phase == TIMED ? tally.received() : tally.warmup_received());
        tally.echoed() += phase == TIMED && echoed;
        tally.damaged() += touch_ && !is_intact(sample_);
    }

    ddsweep::Evidence evidence() const
    {
        const auto [unicast, multicast] = step_.sent;
        const bool proven = step_.written_bytes > 0 && unicast >= step_.written_bytes;
        ddsweep::Evidence result;
        result.verdict(multicast ? ddsweep::Verdict::PATH_CONTRADICTED
                       : proven  ? ddsweep::Verdict::PATH_VERIFIED
                                 : ddsweep::Verdict::PATH_UNVERIFIED);
        result.text("for " + std::to_string(step_.written_bytes) + " bytes of echoes, Fast DDS sent " +
                    std::to_string(unicast) + " by UDP unicast and " + std::to_string(multicast) + " by multicast");
        return result;
    }

    const bool touch_;
    ddsweep::Sample sample_;
    std::mutex mutex_; // guards the next two
    Step step_;
    const char *fault_ = nullptr;
    Owned<fast::DataWriter> writer_;
    Owned<fast::DataReader> reader_; // last, so that its calls end before the rest goes
};
