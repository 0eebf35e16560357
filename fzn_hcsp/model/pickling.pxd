cdef extern from *:
    """
    #include <cstring>
    #define hcsp_bytes_of(items) \
        PyBytes_FromStringAndSize((char*)(items).data(), (items).size() * sizeof((items)[0]))
    template <class Vector>
    static inline void hcsp_fill(Vector& items, const char* start, size_t size) {
        items.resize(size / sizeof(items[0]));
        if (!items.empty())
            memcpy(items.data(), start, items.size() * sizeof(items[0]));
    }
    """
    bytes bytes_of "hcsp_bytes_of"(...)  # (vector)
    void fill "hcsp_fill"(...) except +  # (vector, start, size)
