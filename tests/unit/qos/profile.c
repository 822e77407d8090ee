#include "qos/profile.h"
#include "tests/check.h"

#include <stdio.h>

struct loaded {
    struct qos qos;
    struct error error;
    char warnings[1024];
};

static struct loaded load_bytes(const void *bytes, size_t length, const char *name)
{
    struct loaded loaded = {0};
    struct qos_documents documents;
    struct qos_reading reading = {0};
    if (qos_documents_open(&documents, (const char *[]){check_file(bytes, length)}, 1, &loaded.error))
        qos_profile_read(&documents, (struct qos_choice){name}, &reading, &loaded.error);
    loaded.qos = reading.qos;
    for (size_t i = 0; i < reading.warnings.count; i++)
        TEXT_APPEND(loaded.warnings, "%s\n", reading.warnings.lines[i]);
    qos_reading_free(&reading);
    qos_documents_close(&documents);
    return loaded;
}

static struct loaded load(const char *profiles, const char *name)
{
    char xml[2048];
    TEXT_FORMAT(xml, "<dds><qos_library name='L'>%s</qos_library></dds>", profiles);
    return load_bytes(xml, strlen(xml), name);
}

#define WRITER(policies) "<qos_profile name='P'><datawriter_qos>" policies "</datawriter_qos></qos_profile>"

TEST(a_profile_overrides_its_base_field_by_field)
{
    struct loaded loaded =
        load("<qos_profile name='Child' base_name='L::P'><datawriter_qos><history><depth>9</depth></history>"
             "</datawriter_qos><datareader_qos><deadline><period><sec>1</sec><nanosec>5</nanosec></period></deadline>"
             "</datareader_qos></qos_profile>" WRITER(
                 "<history><kind>KEEP_LAST_HISTORY_QOS</kind><depth>3</depth></history>"
                 "<reliability><kind> DDS_RELIABLE_RELIABILITY_QOS </kind></reliability>"
                 "<resource_limits><max_samples>LENGTH_UNLIMITED</max_samples></resource_limits>"),
             "Child");
    CHECK_EQUAL(loaded.error.exit_code, EXIT_OK);
    CHECK_EQUAL(loaded.qos.writer.depth, 9);
    CHECK_EQUAL(loaded.qos.writer.history, QOS_KEEP_LAST);
    CHECK_EQUAL(loaded.qos.writer.reliability, QOS_RELIABLE);
    CHECK_EQUAL(loaded.qos.writer.max_samples, QOS_INFINITE);
    CHECK_EQUAL(loaded.qos.reader.deadline, 1000000005);
    CHECK_EQUAL(loaded.qos.reader.depth, QOS_UNSET);
}

TEST(what_cannot_be_applied_is_named_with_its_line)
{
    struct loaded loaded = load("<qos_profile name='P'><publisher_qos>\n<partition/></publisher_qos><datawriter_qos>\n"
                                "<batch/>\n<history><refilter/></history></datawriter_qos></qos_profile>",
                                NULL);
    CHECK_CONTAINS(loaded.warnings, ":2: <partition>");
    CHECK_CONTAINS(loaded.warnings, ":3: <batch>");
    CHECK_CONTAINS(loaded.warnings, ":4: <refilter>");
}

TEST(mistakes_are_refused_with_their_line_and_cure)
{
    CHECK_CONTAINS(load(WRITER("\n<history><kind>KEEP</kind></history>"), "P").error.text, ":2: 'KEEP' is no kind");
    CHECK_CONTAINS(load(WRITER("<history><depth>0</depth></history>"), "P").error.text, "from 1 to");
    CHECK_CONTAINS(load(WRITER("<history>3</history>"), "P").error.text, "inside <kind>");
    CHECK_CONTAINS(load(WRITER(""), "Q").error.text, "the file has: L::P");
    CHECK_CONTAINS(load("<qos_profile name='P' base_name='P'/>", "P").error.text, "circle");
    CHECK_CONTAINS(load("<qos_profile name='P' base_name='Gone'/>", "P").error.text, ":1: base_name: no profile");
    CHECK_CONTAINS(load("<qos_profile name='P'/><qos_profile name='Q'/>", NULL).error.text, "--qos-profile");
    CHECK_CONTAINS(load("\n\n<qos_profile>", "P").error.text, ":3: ");
}

TEST(entities_are_never_read)
{
    const char xml[] = "<!DOCTYPE dds [<!ENTITY x SYSTEM 'other.xml'>]><dds>" WRITER("&x;") "</dds>";
    CHECK_CONTAINS(load_bytes(xml, sizeof xml - 1, "P").error.text, "entities");
}

TEST(a_file_reads_alike_however_it_was_saved)
{
    const char xml[] = "\r\n <?xml version='1.0' encoding='UTF-8'?>\r\n" WRITER("<history><depth>7</depth></history>");
    char marked[512] = "\xef\xbb\xbf", wide[1024] = "\xff\xfe";
    TEXT_APPEND(marked, "%s", xml);
    for (size_t i = 0; xml[i]; i++)
        wide[2 + 2 * i] = xml[i];
    CHECK_EQUAL(load_bytes(marked, strlen(marked), NULL).qos.writer.depth, 7);
    CHECK_EQUAL(load_bytes(wide, 2 * sizeof xml, NULL).qos.writer.depth, 7);
    CHECK_EQUAL(load_bytes(wide + 2, 2 * sizeof xml - 2, NULL).qos.writer.depth, 7);
}

TEST(policies_that_would_never_match_are_refused)
{
    struct qos stated = qos_unset();
    stated.reader.durability = QOS_TRANSIENT_LOCAL;
    struct qos qos = qos_complete(&stated, true, 0);
    struct error error = {0};
    CHECK(!qos_check(&qos, &error));
    CHECK_CONTAINS(error.text, "durability");
}
