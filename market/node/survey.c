#include "market/node/survey.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/drops.h"
#include "base/os/host.h"
#include "market/node/blockage.h"
#include "market/node/intervals.h"
#include "market/node/peers.h"
#include "market/node/proof.h"

#include <sys/param.h>

static void reply(struct peer *asker, const json_t *question, json_t *answers)
{
    node_send(asker,
              json_pack("{ss sO* so}", "note", "answer", "id", json_object_get(question, "id"), "answers", answers));
}

/* Several connections between two processes bring a question more than once. */
static bool is_new(struct node *node, uint64_t id)
{
    for (size_t i = 0; i < MAX_SURVEYS; i++)
        if (node->seen_questions[i] == id)
            return false;
    node->seen_questions[node->questions_seen++ % MAX_SURVEYS] = id;
    return true;
}

bool peer_serves_group(const struct peer *peer, uint64_t group)
{
    bool serves = !peer->handshake->listens || peer->role == ROLE_PROVIDER || peer->group == group;
    for (size_t i = 0; !serves && i < MAX_SURVEYS; i++)
        serves = peer->groups_behind[i] == group;
    return serves;
}

static void begin(struct node *node, struct peer *asker, json_t *question)
{
    struct survey *survey = node->surveys;
    while (survey < node->surveys + MAX_SURVEYS && survey->question)
        survey++;
    if (survey == node->surveys + MAX_SURVEYS || !is_new(node, json_get_count(question, "id"))) {
        if (asker)
            reply(asker, question, json_array());
        return;
    }
    uint64_t group = json_get_count(question, "group");
    *survey = (struct survey){json_incref(question), json_array(), asker};
    if (question_is(question, "dismiss") && group == node->setup->group) {
        node->dismissed = true;
        node->dismisser = asker;
    }
    if (node->role->hear)
        node->role->hear(node, question);
    node_foreach_peer(peer, node) {
        survey->awaited[peer->slot] = peer != asker && peer->stage == PEER_JOINED && peer_serves_group(peer, group) &&
                                      (peer->role != ROLE_CONSUMER || !question_is(question, "mark"));
        if (survey->awaited[peer->slot])
            node_send(peer, json_incref(question));
    }
}

void survey_send(struct node *node, json_t *question)
{
    json_put_text(question, "note", "question");
    json_put_count(question, "id", host_random_id() >> 2 | 1);
    if (!json_object_get(question, "group"))
        json_put_count(question, "group", node->setup->group);
    begin(node, NULL, question);
    json_decref(question);
}

void survey_on_note(struct node *node, struct peer *peer, json_t *note)
{
    if (text_is(json_get_text(note, "note"), "question")) {
        if (!peer_serves_group(peer, json_get_count(note, "group"))) {
            engine_enter(peer->channel.engine);
            peer->groups_behind[peer->groups_seen++ % MAX_SURVEYS] = json_get_count(note, "group");
            engine_leave(peer->channel.engine);
        }
        begin(node, peer, note);
        return;
    }
    for (struct survey *survey = node->surveys; survey < node->surveys + MAX_SURVEYS; survey++) {
        if (survey->question && survey->awaited[peer->slot] &&
            json_equal(json_object_get(note, "id"), json_object_get(survey->question, "id"))) {
            json_array_extend(survey->answers, json_object_get(note, "answers"));
            survey->awaited[peer->slot] = false;
        }
    }
}

static json_t *drops_so_far(const struct node *node)
{
    uint64_t resent_bytes = 0;
    if (!node->drops_at_start)
        return NULL;
    for (size_t i = 0; i < MAX_PEERS_OF_NODE; i++)
        if (node->peers[i])
            resent_bytes += link_resent_bytes(node->peers[i]->channel.link);
    return drops_since(node->drops_at_start, drops_read(node->setup->config->network.interface.name, resent_bytes));
}

json_t *survey_describe_self(struct node *node, const json_t *question)
{
    const struct notes *notes = node->findings->warnings;
    const struct network_config *network = &node->setup->config->network;
    json_t *warnings = json_array();
    for (size_t i = 0; i < notes->count && i < 16; i++)
        json_array_append_new(warnings, json_text(notes->lines[i]));
    struct proof proof = question ? proof_for_group(node, json_get_count(question, "group")) : proof_for_node(node);
    json_t *self =
        json_pack("{ss so so so so}", "role", role_names[node->role->kind], "host", json_text(host_name().text), "cpu",
                  json_text(host_cpu_model().text), "warnings", warnings, "departures", json_copy(node->departures));
    json_put_count(self, "id", node->id >> 2);
    json_object_set_new(self, "drops", drops_so_far(node));
    json_put_text(self, "address", address_label(interface_address(&network->interface, network->family)).text);
    json_put_count(self, "elapsed_ns", node->start.clock_ns ? clock_now_ns() - node->start.clock_ns : 0);
    json_put_count(self, "cpu_ns", node->start.clock_ns ? host_process_cpu_ns() - node->start.cpu_ns : 0);
    json_put_count(self, "resident_bytes", intervals_resident_bytes(node));
    uint64_t peak = host_peak_resident_bytes(); /* which the kernel brings up to date only now and then */
    json_put_count(self, "max_rss_bytes", MAX(peak, node->most_resident));
    json_put_count(self, "plain_bytes", node->compression_stats.plain_bytes);
    json_put_count(self, "sent_bytes", node->compression_stats.sent_bytes);
    if (proof.exists) {
        json_put_count(self, "verdict", proof.worst.verdict);
        json_put_text(self, "evidence", proof.worst.text);
    }
    return self;
}

/* The answers that must come quickly leave out the description of this process. */
static json_t *describe_for(struct node *node, const json_t *question)
{
    if (!question_is(question, "mark") && !question_is(question, "clock"))
        return survey_describe_self(node, question);
    json_t *self = json_pack("{sI}", "id", (json_int_t)(node->id >> 2));
    if (question_is(question, "clock")) {
        json_put_text(self, "role", role_names[node->role->kind]);
        json_put_count(self, "clock", node->meter_count ? node->meters[0]->clock : 0);
        json_put_count(self, "reading_ns", clock_now_ns());
    }
    return self;
}

static bool answer_here(struct node *node, struct survey *survey)
{
    json_t *answer = json_object();
    bool known = !node->role->answer || node->role->answer(node, survey->question, answer);
    if (known && question_is(survey->question, "totals")) {
        json_object_set_new(answer, "overall", intervals_export_overall(node));
        json_object_set(answer, "middleware", get(node->findings->result, FIELD_MIDDLEWARE));
    }
    if (known) {
        json_object_update_new(answer, describe_for(node, survey->question));
        json_array_insert(survey->answers, 0, answer);
    }
    json_decref(answer);
    return known;
}

static void discard(struct survey *survey)
{
    json_decref(survey->question);
    json_decref(survey->answers);
    survey->question = survey->answers = NULL;
}

void survey_process(struct node *node)
{
    for (struct survey *survey = node->surveys; survey < node->surveys + MAX_SURVEYS; survey++) {
        if (!survey->question)
            continue;
        if (!survey->answered_here)
            survey->answered_here = answer_here(node, survey);
        if (!survey->answered_here || memchr(survey->awaited, true, sizeof survey->awaited))
            continue;
        if (survey->asker)
            reply(survey->asker, survey->question, json_incref(survey->answers));
        else if (survey->question == node->own_question)
            node->own_answers = json_incref(survey->answers);
        discard(survey);
    }
}

void survey_forget(struct node *node, const struct peer *peer)
{
    for (struct survey *survey = node->surveys; survey < node->surveys + MAX_SURVEYS; survey++) {
        if (!peer || survey->asker == peer)
            discard(survey);
        else
            survey->awaited[peer->slot] = false;
    }
}

static json_t *give_up(struct node *node, const json_t *question)
{
    for (struct survey *survey = node->surveys; survey < node->surveys + MAX_SURVEYS; survey++) {
        if (survey->question == question) {
            json_t *answers = json_incref(survey->answers);
            discard(survey);
            return answers;
        }
    }
    return json_array();
}

json_t *survey_ask(struct node *node, json_t *question, uint64_t limit_ns, struct error *error)
{
    bool salvaging = error_is_set(error);
    uint64_t deadline_ns = clock_now_ns() + limit_ns;
    node->own_question = json_incref(question);
    node->own_answers = NULL;
    survey_send(node, question);
    survey_process(node);
    while (!node->own_answers && clock_now_ns() < deadline_ns && (node_poll(node, deadline_ns, error) || salvaging))
        continue;
    if (!node->own_answers && !error_is_set(error)) {
        fail(error, "not every process of the test answered within %s\n  if a host is overloaded, raise --timeout",
             duration_label(limit_ns).text);
        blockage_hint_upstream(node, error);
    }
    json_t *answers = node->own_answers ? node->own_answers : give_up(node, question);
    node->own_question = NULL;
    json_decref(question);
    return answers;
}
