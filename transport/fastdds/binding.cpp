#include "transport/fastdds/endpoints.hpp"

#include <fastdds/dds/core/status/PublicationMatchedStatus.hpp>
#include <fastdds/dds/core/status/SubscriptionMatchedStatus.hpp>

extern "C" {
#include "base/os/cpu.h"
}

namespace
{

// Runs it on a thread that takes no signals, so that the threads which Fast DDS starts take none either. This thread
// goes on taking them, so the watchdog still ends a call that hangs.
bool set_up(const std::function<void()> &task, error *failure)
{
    std::function<void()> guarded = [&] {
        try {
            ErrorLog::reset();
            task();
        } catch (const std::exception &thrown) {
            error_set(failure, EXIT_FAILED, "%s", thrown.what());
        }
    };
    const auto run = [](void *argument) -> void * {
        (*static_cast<std::function<void()> *>(argument))();
        return nullptr;
    };
    pthread_join(thread_start("fastdds", run, &guarded), nullptr);
    return !error_is_set(failure);
}

fastdds_endpoints *make_endpoints(fastdds_participant &participant, const endpoints_setup &setup)
{
    if (setup.type == SAMPLE_LOANED)
        return new LoaningEndpoints(participant, setup);
    if (setup.type == SAMPLE_KEYED)
        return new CopyingEndpoints<ddsweep::KeyedSamplePubSubType>(participant, setup);
    return new CopyingEndpoints<ddsweep::SamplePubSubType>(participant, setup);
}

void count_locators(const rtps::LocatorList_t &locators, endpoint_facts &facts)
{
    for (const rtps::Locator_t &locator : locators)
        ++(locator.kind == LOCATOR_KIND_SHM ? facts.memory_locators : facts.socket_locators);
}

} // namespace

const char *fastdds_version()
{
    return VERSION;
}

void (*fastdds_member())()
{
    return reinterpret_cast<void (*)()>(&fast::DomainParticipantFactory::get_instance);
}

unsigned fastdds_host_id()
{
    const rtps::Locator_t locator = queue_locator(1);
    return static_cast<unsigned>(locator.address[1] << 8 | locator.address[2]);
}

// Fast DDS passes over some mistakes with nothing but a line in its log.
bool fastdds_load_profiles(const char *xml, error *failure)
{
    return set_up(
        [&] {
            const bool loaded = succeeded(factory().load_XML_profiles_string(xml, strlen(xml)));
            const std::string cause = ErrorLog::first_error();
            if (!loaded || !cause.empty())
                error_set(failure, EXIT_USAGE, "%s", cause.c_str());
        },
        failure);
}

fastdds_participant *fastdds_participant_open(const participant_setup *setup, error *failure)
{
    fastdds_participant *participant = nullptr;
    set_up([&] { participant = new fastdds_participant(*setup); }, failure);
    return participant;
}

void fastdds_participant_close(fastdds_participant *participant)
{
    delete participant;
}

bool fastdds_endpoints_open(fastdds_endpoints **endpoints, fastdds_participant *participant,
                            const endpoints_setup *setup, error *failure)
{
    return set_up(
        [&] {
            *endpoints = make_endpoints(*participant, *setup);
            (*endpoints)->open();
        },
        failure);
}

void fastdds_endpoints_close(fastdds_endpoints *endpoints)
{
    if (endpoints)
        endpoints->close();
    delete endpoints;
}

bool fastdds_are_matched(fastdds_endpoints *endpoints, size_t peer_count)
{
    for (const fastdds_endpoints::Reader &reader : endpoints->readers) {
        fast::SubscriptionMatchedStatus status;
        reader.entity.load()->get_subscription_matched_status(status);
        if (status.current_count < 1)
            return false;
    }
    for (const fast::DataWriter *writer : endpoints->writers) {
        fast::PublicationMatchedStatus status;
        writer->get_publication_matched_status(status);
        if (status.current_count < static_cast<int32_t>(peer_count))
            return false;
    }
    return true;
}

uint8_t fastdds_writer_key(const fastdds_endpoints *endpoints, size_t writer)
{
    return endpoints->writers[writer]->guid().entityId.value[2];
}

sample *fastdds_claim(fastdds_endpoints *endpoints, size_t writer, size_t size)
{
    return endpoints->claim(*endpoints->writers[writer], size);
}

write_result fastdds_write(fastdds_endpoints *endpoints, size_t writer, sample *claimed, size_t size, uint32_t instance,
                           error *failure)
{
    try {
        const ReturnCode result = endpoints->write(*endpoints->writers[writer], claimed, size, instance);
        if (succeeded(result))
            return WRITE_OK;
        if (means_full(result))
            return WRITE_FULL;
        error_set(failure, EXIT_FAILED, "Fast DDS cannot write: %s", ErrorLog::first_error().c_str());
    } catch (const std::exception &thrown) {
        error_set(failure, EXIT_FAILED, "Fast DDS cannot write: %s", thrown.what());
    }
    return WRITE_FAILED;
}

bool fastdds_take(fastdds_endpoints *endpoints, size_t reader)
{
    return endpoints->take(*endpoints->readers[reader].entity.load(std::memory_order_relaxed));
}

void fastdds_wait(fastdds_endpoints *endpoints)
{
    endpoints->wait();
}

void fastdds_interrupt(fastdds_endpoints *endpoints)
{
    endpoints->interruption.set_trigger_value(true);
}

endpoint_facts fastdds_facts(const fastdds_endpoints *endpoints)
{
    endpoint_facts facts{};
    rtps::LocatorList_t listening, sending;
    endpoints->readers[0].entity.load()->get_listening_locators(listening);
    if (!endpoints->writers.empty())
        endpoints->writers[0]->get_sending_locators(sending);
    count_locators(listening, facts);
    count_locators(sending, facts);
    endpoints->add_loan_facts(facts);
    return facts;
}
