#include "transport/cyclone/evidence.h"
#include "tests/check.h"

static enum path_verdict judge(enum route asked, bool shares_memory, uint64_t unicast, uint64_t multicast)
{
    struct observations seen = {{unicast, unicast * 120}, {multicast, multicast * 120}, .sends_seen = true};
    return dds_judge_route(&(struct route_facts){asked, shares_memory, {1000, 64000}, seen}).verdict;
}

TEST(a_silent_fallback_is_contradicted)
{
    CHECK_EQUAL(judge(ROUTE_MULTICAST, false, 1000, 0), PATH_CONTRADICTED);
    CHECK_EQUAL(judge(ROUTE_UNICAST, false, 0, 1000), PATH_CONTRADICTED);
    CHECK_EQUAL(judge(ROUTE_UNICAST, true, 0, 0), PATH_CONTRADICTED);
    CHECK_EQUAL(judge(ROUTE_SHARED_MEMORY, false, 0, 0), PATH_CONTRADICTED);
    CHECK_EQUAL(judge(ROUTE_SHARED_MEMORY, true, 1000, 0), PATH_CONTRADICTED);
}

TEST(multicast_to_some_and_unicast_to_others_is_contradicted)
{
    CHECK_EQUAL(judge(ROUTE_MULTICAST, false, 1000, 1000), PATH_CONTRADICTED);
}

TEST(the_path_asked_for_is_verified)
{
    CHECK_EQUAL(judge(ROUTE_UNICAST, false, 1000, 0), PATH_VERIFIED);
    CHECK_EQUAL(judge(ROUTE_MULTICAST, false, 20, 1000), PATH_VERIFIED);
    CHECK_EQUAL(judge(ROUTE_SHARED_MEMORY, true, 0, 0), PATH_VERIFIED);
}

TEST(what_was_not_seen_is_unverified)
{
    CHECK_EQUAL(judge(ROUTE_UNICAST, false, 0, 0), PATH_UNVERIFIED);
    CHECK_EQUAL(dds_judge_route(&(struct route_facts){ROUTE_SHARED_MEMORY, true}).verdict, PATH_UNVERIFIED);
}

TEST(a_loan_that_was_serialized_is_contradicted)
{
    struct route_facts facts = {ROUTE_SHARED_MEMORY, true, {1000, 64000}, {.sends_seen = true}, .loans = true};
    CHECK_EQUAL(dds_judge_route(&facts).verdict, PATH_UNVERIFIED);
    facts.watches_copies = true;
    CHECK_EQUAL(dds_judge_route(&facts).verdict, PATH_VERIFIED);
    facts.serialized = 1;
    CHECK_EQUAL(dds_judge_route(&facts).verdict, PATH_CONTRADICTED);
}
