// The types of the samples: those that fastddsgen makes of idl/sample.idl, and a plain one for loans.
#pragma once

#include "sample_types.hpp"
#include "transport/fastdds/library.hpp"

#include <atomic>

extern "C" {
#include "base/memory.h"
}

// What CDR adds to a sample's size, at most: the encapsulation, the payload's length, alignment and the key.
constexpr uint32_t CDR_OVERHEAD = 16;

// A sample of over 64 KiB runs to the end of its message, where Fast DDS 3 has appended its statistics.
constexpr size_t SPARE_BYTES = 256;

// A generated message whose payload is that of a struct sample. An application fills and reads the message's vector in
// place, so copying between the two would add to what is measured. No std::vector adopts memory, hence libstdc++'s
// protected members. The vector must never outgrow that memory.
template <class Message> class Buffer
{
  public:
    explicit Buffer(size_t max_size) : bytes(static_cast<sample *>(allocate(max_size + SPARE_BYTES)))
    {
        Storage storage(bytes->payload, max_size + SPARE_BYTES - SAMPLE_MIN_SIZE);
        message.payload().swap(storage);
    }

    Buffer(const Buffer &) = delete;
    Buffer &operator=(const Buffer &) = delete;

    ~Buffer()
    {
        Storage storage(nullptr, 0);
        message.payload().swap(storage);
        free(bytes);
    }

    // Unlike resize, this does not clear the bytes that it adds.
    void set_size(size_t size)
    {
        Storage storage(bytes->payload, message.payload().capacity(), size - SAMPLE_MIN_SIZE);
        message.payload().swap(storage);
    }

    sample *const bytes;
    Message message;

  private:
    struct Storage : std::vector<uint8_t> {
        Storage(uint8_t *start, size_t capacity, size_t size = 0)
        {
            _M_impl._M_start = start;
            _M_impl._M_finish = start + size;
            _M_impl._M_end_of_storage = start + capacity;
        }

        ~Storage()
        {
            _M_impl._M_start = _M_impl._M_finish = _M_impl._M_end_of_storage = nullptr;
        }
    };
};

// While this thread takes a sample into a Buffer: the most payload that fits there. Otherwise unlimited.
inline thread_local size_t payload_room = SIZE_MAX;

// The generated type, which drops a sample that is larger than the link's, such as a stranger's. Fast CDR refuses a
// payload that claims to be longer than its message.
template <class Generated> class Guarded : public Generated
{
#ifdef FASTRTPS_VERSION_MAJOR
    bool deserialize(rtps::SerializedPayload_t *payload, void *data) override
    {
        return fits(payload->length) && Generated::deserialize(payload, data);
    }
#else
    bool deserialize(rtps::SerializedPayload_t &payload, void *data) override
    {
        return fits(payload.length) && Generated::deserialize(payload, data);
    }
#endif

    static bool fits(size_t length)
    {
        constexpr size_t before_payload = 24;
        return length <= before_payload || length - before_payload <= payload_room;
    }
};

// What fastddsgen makes of a structure with an array, whose length is known only now. Fast DDS lends a sample 4 bytes
// past an aligned address, so it starts with 4 bytes of padding.
class LoanedType : public fast::TopicDataType
{
  public:
    static constexpr uint32_t ENCAPSULATION = 4, PADDING = 4;

    explicit LoanedType(uint32_t sample_size) : size_(PADDING + sample_size)
    {
        const std::string name = "ddsweep::PaddedFixed" + std::to_string(sample_size);
#ifdef FASTRTPS_VERSION_MAJOR
        setName(name.c_str());
#else
        set_name(name);
#endif
        serialized_bound(*this) = ENCAPSULATION + (size_ + 3) / 4 * 4;
    }

    bool is_bounded() const override
    {
        return true;
    }

#ifdef FASTRTPS_VERSION_MAJOR
    bool is_plain() const override
    {
        return true;
    }

    bool serialize(void *data, rtps::SerializedPayload_t *payload) override
    {
        return copy_out(data, *payload);
    }

    bool deserialize(rtps::SerializedPayload_t *payload, void *data) override
    {
        return copy_in(*payload, data);
    }

    std::function<uint32_t()> getSerializedSizeProvider(void * /*data*/) override
    {
        return [this] { return ENCAPSULATION + size_; };
    }

    void *createData() override
    {
        return new uint8_t[size_];
    }

    void deleteData(void *data) override
    {
        delete[] static_cast<uint8_t *>(data);
    }

    bool getKey(void * /*data*/, rtps::InstanceHandle_t * /*handle*/, bool /*force_md5*/) override
    {
        return false;
    }
#else
    bool is_plain(fast::DataRepresentationId_t /*representation*/) const override
    {
        return true;
    }

    bool serialize(const void *data, rtps::SerializedPayload_t &payload, fast::DataRepresentationId_t /*as*/) override
    {
        return copy_out(data, payload);
    }

    bool deserialize(rtps::SerializedPayload_t &payload, void *data) override
    {
        return copy_in(payload, data);
    }

    uint32_t calculate_serialized_size(const void * /*data*/, fast::DataRepresentationId_t /*as*/) override
    {
        return ENCAPSULATION + size_;
    }

    void *create_data() override
    {
        return new uint8_t[size_];
    }

    void delete_data(void *data) override
    {
        delete[] static_cast<uint8_t *>(data);
    }

    bool compute_key(rtps::SerializedPayload_t & /*payload*/, rtps::InstanceHandle_t & /*handle*/, bool) override
    {
        return false;
    }

    bool compute_key(const void * /*data*/, rtps::InstanceHandle_t & /*handle*/, bool) override
    {
        return false;
    }
#endif

    // A loan that is not copied never comes here, so counting costs nothing.
    std::atomic<uint64_t> copies{0};

  private:
    bool copy_out(const void *data, rtps::SerializedPayload_t &payload)
    {
        copies++;
        const uint8_t encapsulation[ENCAPSULATION] = {0, DEFAULT_ENCAPSULATION};
        memcpy(payload.data, encapsulation, ENCAPSULATION);
        memcpy(payload.data + ENCAPSULATION, data, size_);
        payload.encapsulation = DEFAULT_ENCAPSULATION;
        payload.length = ENCAPSULATION + size_;
        return true;
    }

    bool copy_in(const rtps::SerializedPayload_t &payload, void *data)
    {
        copies++;
        if (payload.length < ENCAPSULATION + size_)
            return false;
        memcpy(data, payload.data + ENCAPSULATION, size_);
        return true;
    }

    const uint32_t size_;
};
