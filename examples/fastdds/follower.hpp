// Joins a publisher and follows its orders, as docs/protocol.md describes.
#pragma once

#include "control_types.hpp"
#include "echo.hpp"

#include <csignal>
#include <fstream>
#include <iostream>
#include <random>

namespace ddsweep
{

using Clock = std::chrono::steady_clock;

inline volatile std::sig_atomic_t caught_signal;

template <class Qos> Qos control_qos()
{
    Qos qos;
    qos.reliability().kind = fast::RELIABLE_RELIABILITY_QOS;
    qos.durability().kind = fast::TRANSIENT_LOCAL_DURABILITY_QOS;
    qos.history().kind = fast::KEEP_ALL_HISTORY_QOS;
    auto &limits = qos.resource_limits();
    limits.max_samples = limits.max_instances = limits.max_samples_per_instance = 0; // unlimited
    return qos;
}

inline uint64_t nanoseconds(std::chrono::nanoseconds duration)
{
    return static_cast<uint64_t>(duration.count());
}

inline std::string host_name()
{
    char name[64] = "";
    gethostname(name, sizeof name - 1);
    return name;
}

inline std::string cpu_model()
{
    std::ifstream file("/proc/cpuinfo");
    for (std::string line; std::getline(file, line);)
        if (const size_t colon = line.find(": "); line.rfind("model name", 0) == 0 && colon != std::string::npos)
            return line.substr(colon + 2);
    return "";
}

inline uint64_t random_id()
{
    std::random_device device;
    return std::uniform_int_distribution<uint64_t>(1)(device);
}

// Version 3's generated code does not read a kind that has no member, so a new order keeps ORDER_ALIVE. A sign of life
// has no serial, except when the run has failed and the link is about to close anyway.
inline OrderKind kind_of(const Order &order)
{
#ifndef FASTRTPS_VERSION_MAJOR
    if (order.body()._d() == OrderKind::ORDER_ALIVE && order.serial() != 0)
        return OrderKind::ORDER_CLOSE;
#endif
    return order.body()._d();
}

class Follower
{
  public:
    explicit Follower(const Options &options) : options_(options), participant_(options)
    {
    }

    void run()
    {
        greet();
        join();
        std::string reason;
        try {
            reason = follow();
        } catch (const std::exception &error) {
            leave(error.what());
            throw;
        }
        leave("");
        if (!reason.empty())
            throw std::runtime_error("the publisher ended the run: " + reason);
    }

  private:
    void check_patience(const std::string &complaint) const
    {
        if (caught_signal)
            throw std::runtime_error("interrupted");
        if (Clock::now() - last_heard_ > options_.timeout)
            throw std::runtime_error(complaint + " for " + std::to_string(options_.timeout.count()) + " s");
    }

    void greet()
    {
        Hello hello;
        hello.protocol(PROTOCOL);
        hello.cookie(options_.cookie);
        hello.host(host_name());
        hello_writer_->write(&hello);
        while (!take(*hello_reader_, hello) || hello.cookie() != 0) {
            check_patience("found no publisher at " + options_.peer + " in domain " + std::to_string(options_.domain));
            hello_reader_->wait_for_unread_message({0, 100'000'000});
        }
        if (hello.protocol() != PROTOCOL)
            throw std::runtime_error("the publisher speaks protocol " + std::to_string(hello.protocol()) + ", not " +
                                     std::to_string(PROTOCOL));
        run_id_ = hello.run_id();
        last_heard_ = Clock::now();
    }

    void join()
    {
        Join join;
        join.endpoint().cookie(options_.cookie);
        join.endpoint().ipv4(participant_.address);
        join.endpoint().port(participant_.port);
        join.echo(options_.echo);
        join.timeout_ns(nanoseconds(options_.timeout));
        join.wait("block");
        join.host(host_name());
        join.cpu_model(cpu_model());
        ReportBody body;
        body.join(join);
        report(0, body);
    }

    // Returns the reason in the publisher's goodbye. Nothing here waits for long, so that a goodbye, a signal or
    // silence is always noticed.
    std::string follow()
    {
        for (;;) {
            for (Order order; take(*orders_, order); order = Order()) {
                if (order.run_id() != run_id_)
                    continue;
                last_heard_ = Clock::now();
                if (kind_of(order) == OrderKind::ORDER_ALIVE || !is_ours(order))
                    continue;
                if (order.body()._d() == OrderKind::ORDER_GOODBYE)
                    return order.body().goodbye().reason().to_string();
                obey(kind_of(order), order.body());
                unanswered_ = order;
            }
            if (link_)
                link_->check();
            if (unanswered_ && answer(*unanswered_))
                unanswered_.reset();
            check_patience("heard nothing from the publisher");
            const uint64_t nap_ns = std::min<uint64_t>(keep_alive(), unanswered_ ? 1'000'000 : 250'000'000);
            orders_->wait_for_unread_message({0, static_cast<uint32_t>(nap_ns)});
        }
    }

    bool is_ours(const Order &order) const
    {
        if (order.addressee() != 0)
            return order.addressee() == id_;
        return plan_ && order.first_cookie() <= options_.cookie && options_.cookie <= order.last_cookie();
    }

    void obey(OrderKind kind, const OrderBody &order)
    {
        switch (kind) {
        case OrderKind::ORDER_PLAN:
            plan_ = order.plan();
            if (plan_->test() != "latency" || plan_->transport() != "udp" || plan_->multicast())
                throw std::runtime_error("this subscriber runs only the latency test, on udp");
            break;
        case OrderKind::ORDER_OPEN:
            if (order.link().transport() != "udp" || order.link().protection() != Protection::UNPROTECTED ||
                order.link().compression() != Compression::UNCOMPRESSED || order.link().loss_ppm())
                throw std::runtime_error(
                    "this subscriber has only plain udp, without security, compression or induced loss");
            link_.emplace(participant_, order.link(), order.link().echoer() == options_.cookie);
            break;
        case OrderKind::ORDER_STEP:
            link_.value().begin(order.step().number());
            break;
        case OrderKind::ORDER_FINISH:
            break;
        case OrderKind::ORDER_CLOSE:
            link_.reset();
            break;
        default:
            throw std::runtime_error("this subscriber does not know order " + std::to_string(static_cast<int>(kind)));
        }
    }

    // False if the answer must wait.
    bool answer(const Order &order)
    {
        ReportBody body;
        body.done(Done());
        if (order.body()._d() == OrderKind::ORDER_OPEN && !link_.value().matched())
            return false;
        if (order.body()._d() == OrderKind::ORDER_FINISH) {
            const std::optional<Tally> tally = link_.value().tally();
            if (!tally)
                return false;
            body.tally(*tally);
            sent_ += order.body().finish().timed();
            received_ += tally->received();
            echoed_ += tally->echoed();
        }
        report(order.serial(), body);
        return true;
    }

    // Returns the nanoseconds until the next sign of life is due.
    uint64_t keep_alive()
    {
        if (!plan_)
            return UINT64_MAX;
        const uint64_t interval_ns = plan_->timeout_ns() / 4, silent_ns = nanoseconds(Clock::now() - last_sent_);
        if (silent_ns < interval_ns)
            return interval_ns - silent_ns;
        ReportBody body;
#ifdef FASTRTPS_VERSION_MAJOR                 // in version 3, a union starts as that kind
        body._d() = ReportKind::REPORT_ALIVE; // the setter refuses a kind that has no member
#endif
        report(0, body);
        return interval_ns;
    }

    void leave(const std::string &reason)
    {
        Goodbye goodbye;
        goodbye.reason(reason);
        ReportBody body;
        body.goodbye(goodbye);
        report(0, body);
        reports_->wait_for_acknowledgments({1, 0});
        std::cout << "of " << sent_ << " timed pings in finished steps, received " << received_ << " and echoed "
                  << echoed_ << '\n';
    }

    void report(uint32_t serial, const ReportBody &body)
    {
        Report report;
        report.run_id(run_id_);
        report.sender(id_);
        report.serial(serial);
        report.body(body);
        if (!succeeded(reports_->write(&report, fast::HANDLE_NIL)))
            throw std::runtime_error("Fast DDS refused to write a report");
        last_sent_ = Clock::now();
    }

    const Options options_;
    Participant participant_;
    const fast::DataReaderQos reader_qos_ = control_qos<fast::DataReaderQos>();
    const fast::DataWriterQos writer_qos_ = control_qos<fast::DataWriterQos>();
    Owned<fast::DataReader> hello_reader_ = participant_.reader<HelloPubSubType>("ddsweep_hello", reader_qos_);
    Owned<fast::DataWriter> hello_writer_ = participant_.writer<HelloPubSubType>("ddsweep_hello", writer_qos_);
    Owned<fast::DataReader> orders_ = participant_.reader<OrderPubSubType>("ddsweep_order", reader_qos_);
    Owned<fast::DataWriter> reports_ = participant_.writer<ReportPubSubType>("ddsweep_report", writer_qos_);
    const uint64_t id_ = random_id();
    uint64_t run_id_ = 0;
    std::optional<Plan> plan_;
    std::optional<Order> unanswered_;
    std::optional<Echo> link_;
    Clock::time_point last_heard_ = Clock::now(), last_sent_;
    uint64_t sent_ = 0, received_ = 0, echoed_ = 0;
};

} // namespace ddsweep
