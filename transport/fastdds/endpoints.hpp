// One link's writers and readers, and the three ways in which its samples are written and taken.
#pragma once

#include "transport/fastdds/qos.hpp"
#include "transport/fastdds/types.hpp"

#include <fastdds/dds/core/LoanableSequence.hpp>
#include <fastdds/dds/core/condition/GuardCondition.hpp>
#include <fastdds/dds/core/condition/WaitSet.hpp>

#include <deque>

struct fastdds_endpoints {
    fastdds_endpoints(fastdds_participant &owner, const endpoints_setup &given) : participant(owner), setup(given)
    {
    }

    fastdds_endpoints(const fastdds_endpoints &) = delete;
    fastdds_endpoints &operator=(const fastdds_endpoints &) = delete;
    virtual ~fastdds_endpoints() = default;

    virtual fast::TopicDataType *make_type() const = 0;
    virtual sample *claim(fast::DataWriter &writer, size_t size) = 0;
    virtual ReturnCode write(fast::DataWriter &writer, sample *claimed, size_t size, uint32_t instance) = 0;
    virtual bool take(fast::DataReader &reader) = 0;

    virtual void add_loan_facts(endpoint_facts & /*facts*/) const
    {
    }

    // Writers come first, since a reader's first sample may be echoed at once.
    void open()
    {
        const fast::DataWriterQos for_writers = writer_qos(*participant.publisher, setup);
        const fast::DataReaderQos for_readers = reader_qos(*participant.subscriber, setup);
        register_type(for_writers.endpoint().history_memory_policy == rtps::PREALLOCATED_MEMORY_MODE ||
                      for_readers.endpoint().history_memory_policy == rtps::PREALLOCATED_MEMORY_MODE);
        for (size_t i = 0; i < setup.writer_count; i++)
            writers.push_back(
                created(participant.publisher->create_datawriter(topic(setup.written_topics[i]), for_writers),
                        "a writer with this QoS"));
        for (size_t i = 0; i < setup.reader_count; i++)
            readers.emplace_back(setup, i);
        for (size_t i = 0; i < setup.reader_count; i++) {
            Reader &reader = readers[i];
            fast::DataReader *made = participant.subscriber->create_datareader(topic(setup.read_topics[i]), for_readers,
                                                                               setup.on_data ? &reader : nullptr,
                                                                               fast::StatusMask::data_available());
            reader.entity = created(made, "a reader with this QoS");
        }
    }

    // Readers go first, since a handler may be writing.
    void close()
    {
        waitset.reset();
        for (const Reader &reader : readers) {
            if (reader.entity && setup.type == SAMPLE_LOANED)
                unmatch(*reader.entity);
            if (reader.entity)
                participant.subscriber->delete_datareader(reader.entity);
        }
        for (fast::DataWriter *writer : writers)
            delete_writer(*participant.publisher, writer);
        for (fast::Topic *each : topics)
            participant.entity->delete_topic(each);
    }

    void wait()
    {
        if (!waitset) {
            waitset = std::make_unique<fast::WaitSet>();
            waitset->attach_condition(interruption);
            for (const Reader &reader : readers) {
                fast::StatusCondition &condition = reader.entity.load()->get_statuscondition();
                condition.set_enabled_statuses(fast::StatusMask::data_available());
                waitset->attach_condition(condition);
            }
        }
        waitset->wait(triggered, duration_of(QOS_INFINITE));
    }

    struct Reader : fast::DataReaderListener {
        Reader(const endpoints_setup &given, size_t number) : setup(given), index(number)
        {
        }

        // This may run before create_datareader has returned.
        void on_data_available(fast::DataReader *reader) override
        {
            entity.store(reader, std::memory_order_relaxed);
            setup.on_data(setup.context, index);
        }

        const endpoints_setup &setup;
        const size_t index;
        std::atomic<fast::DataReader *> entity{nullptr};
    };

    fastdds_participant &participant;
    const endpoints_setup setup; // whose pointers to names and settings hold only during open()
    fast::TypeSupport type;
    std::vector<fast::Topic *> topics;
    std::vector<fast::DataWriter *> writers;
    std::deque<Reader> readers;
    fast::GuardCondition interruption;

  private:
    // A data-sharing reader that is deleted with a sample still unread never finishes: its thread offers it that sample
    // for ever. So the reader first leaves its writers, by asking for a deadline that they do not offer.
    void unmatch(fast::DataReader &reader) const
    {
        constexpr int64_t ONE_SECOND_NS = 1000000000;
        fast::DataReaderQos qos = reader.get_qos();
        qos.deadline().period = duration_of(std::min(setup.qos->writer.deadline / 2, ONE_SECOND_NS));
        reader.set_qos(qos);
    }

    // The links of one participant share a type. A history that cannot grow needs the bound that the IDL lacks.
    void register_type(bool needs_bound)
    {
        const fast::TypeSupport made(make_type());
        type = participant.entity->find_type(made.get_type_name());
        if (!type.empty())
            return;
        type = made;
        if (needs_bound && setup.type != SAMPLE_LOANED)
            serialized_bound(*type) = std::max(setup.max_size, setup.run_max_size) + CDR_OVERHEAD;
        type.register_type(participant.entity.get());
    }

    fast::Topic *topic(const label &name)
    {
        return topics.emplace_back(created(
            participant.entity->create_topic(name.text, type.get_type_name(), fast::TOPIC_QOS_DEFAULT), "a topic"));
    }

    std::unique_ptr<fast::WaitSet> waitset;
    fast::ConditionSeq triggered;
};

template <class Generated> class CopyingEndpoints final : public fastdds_endpoints
{
  public:
    using fastdds_endpoints::fastdds_endpoints;

    fast::TopicDataType *make_type() const override
    {
        return new Guarded<Generated>;
    }

    sample *claim(fast::DataWriter & /*writer*/, size_t /*size*/) override
    {
        return outgoing_.bytes;
    }

    ReturnCode write(fast::DataWriter &writer, sample *claimed, size_t size,
                     [[maybe_unused]] uint32_t instance) override
    {
        outgoing_.set_size(size);
        outgoing_.message.sequence_number(claimed->sequence);
        outgoing_.message.timestamp_ns(claimed->timestamp_ns);
        if constexpr (std::is_same_v<Generated, ddsweep::KeyedSamplePubSubType>)
            outgoing_.message.instance(instance);
        return writer.write(&outgoing_.message, fast::HANDLE_NIL);
    }

    bool take(fast::DataReader &reader) override
    {
        auto &message = incoming_.message;
        payload_room = message.payload().capacity();
        const bool taken = succeeded(reader.take_next_sample(&message, &info_));
        payload_room = SIZE_MAX;
        const size_t size = SAMPLE_MIN_SIZE + message.payload().size();
        if (taken && info_.valid_data && size <= setup.max_size) {
            incoming_.bytes->sequence = message.sequence_number();
            incoming_.bytes->timestamp_ns = message.timestamp_ns();
            setup.on_sample(setup.context, incoming_.bytes, size);
        }
        return taken;
    }

  private:
    Buffer<typename Generated::type> outgoing_{setup.max_size}, incoming_{setup.max_size};
    fast::SampleInfo info_;
};

class LoaningEndpoints final : public fastdds_endpoints
{
  public:
    using fastdds_endpoints::fastdds_endpoints;

    fast::TopicDataType *make_type() const override
    {
        return new LoanedType(setup.max_size);
    }

    sample *claim(fast::DataWriter &writer, size_t /*size*/) override
    {
        void *loan = nullptr;
        if (!succeeded(writer.loan_sample(loan)))
            return nullptr;
        last_lent_.store(reinterpret_cast<uintptr_t>(loan), std::memory_order_relaxed);
        return reinterpret_cast<sample *>(static_cast<uint8_t *>(loan) + LoanedType::PADDING);
    }

    ReturnCode write(fast::DataWriter &writer, sample *claimed, size_t /*size*/, uint32_t /*instance*/) override
    {
        void *loan = reinterpret_cast<uint8_t *>(claimed) - LoanedType::PADDING;
        const ReturnCode result = writer.write(loan, fast::HANDLE_NIL);
        if (!succeeded(result))
            writer.discard_loan(loan);
        return result;
    }

    bool take(fast::DataReader &reader) override
    {
        if (!succeeded(reader.take(loans_, infos_, 1)))
            return false;
        if (infos_[0].valid_data) {
            const uint8_t *loan = &loans_[0];
            last_taken_.store(reinterpret_cast<uintptr_t>(loan), std::memory_order_relaxed);
            setup.on_sample(setup.context, reinterpret_cast<const sample *>(loan + LoanedType::PADDING),
                            setup.max_size);
        }
        reader.return_loan(loans_, infos_);
        return true;
    }

    void add_loan_facts(endpoint_facts &facts) const override
    {
        facts.loans_copied = static_cast<const LoanedType *>(type.get())->copies;
        facts.last_lent = last_lent_;
        facts.last_taken = last_taken_;
    }

  private:
    fast::LoanableSequence<uint8_t> loans_;
    fast::SampleInfoSeq infos_;
    std::atomic<uintptr_t> last_lent_{0}, last_taken_{0};
};
