# The C and C++ vocabulary of the compiled modules. Header only.

cdef extern from "Python.h":
    # Runs Python's signal handlers, and raises what they raise. Long loops call it.
    int check_signals "PyErr_CheckSignals"() except -1

cdef extern from *:
    """
    #include <cstdio>
    #include <cstdlib>
    #include <new>
    #ifdef HCSP_CHECKED
    #define hcsp_ensure(holds) \
        ((holds) ? (void)0 : (fprintf(stderr, "%s:%d: broken invariant\\n", __FILE__, __LINE__), abort()))
    #else
    #define hcsp_ensure(holds) ((void)0)
    #endif
    #define hcsp_halt(who, what) (fprintf(stderr, "internal error: %s %s\\n", who, what), abort())
    #define hcsp_exhaust_memory() (std::get_new_handler() ? std::get_new_handler()() : abort())
    """
    # Cython takes this for 64 bits: annotate each such local, and keep it out of abs, min, max,
    # conditional expressions and conversions to Python.
    ctypedef long long i128 "__int128"
    void ensure "hcsp_ensure"(bint holds)  # an assertion of the checked build
    void halt "hcsp_halt"(const char* who, const char* what)  # ends the process, in every build
    void exhaust_memory "hcsp_exhaust_memory"()  # fails as an allocation does
    int count_ones "__builtin_popcountll"(unsigned long long)
    int trailing_zeros "__builtin_ctzll"(unsigned long long)
    int leading_zeros "__builtin_clzll"(unsigned long long)

ctypedef signed char i8
ctypedef int i32
ctypedef long long i64
ctypedef unsigned long long u64
ctypedef double f64
ctypedef void* Address
ctypedef i32* Indices
ctypedef i64* Words

# Unlike libcpp's, these have signed sizes and no `except +`: a function that cannot raise would
# swallow a failed allocation and carry on.
cdef extern from "<vector>" namespace "std":
    cdef cppclass vector[T]:
        cppclass iterator:
            T& operator*()
            iterator operator++()
            iterator operator+(i64)
            bint operator!=(iterator)
        vector()
        T& operator[](i64)
        T& back()
        T* data()
        i32 size()
        i64 capacity()
        bint empty()
        iterator begin()
        iterator end()
        void assign(i64, T)
        void clear()
        void erase(iterator, iterator)
        void insert(iterator, T)
        void pop_back()
        void push_back(T)
        void reserve(i64)
        void resize(i64)
        void resize(i64, T)
        void shrink_to_fit()
        void swap(vector[T]&)

cdef extern from "<new>" namespace "std":
    void set_new_handler(void (*handler)() noexcept)

cdef extern from "<algorithm>" namespace "std":
    void sort[Iterator](Iterator, Iterator)
    void reverse[Iterator](Iterator, Iterator)
    void make_heap[Iterator](Iterator, Iterator)
    void pop_heap[Iterator](Iterator, Iterator)
    void push_heap[Iterator](Iterator, Iterator)

cdef extern from *:
    """
    template <class Item, class Key>
    static inline int hcsp_count_below(const Item* items, int count, long long value, Key key) {
        const Item* first = items;
        for (; count > 1; count -= count / 2)
            first += key(first[count / 2]) < value ? count / 2 : 0;
        return (first - items) + (count == 1 && key(*first) < value);
    }
    template <class Item>
    static inline int hcsp_count_below(const Item* items, int count, long long value) {
        return hcsp_count_below(items, count, value, [](Item item) { return item; });
    }
    #define hcsp_sort_by(first, last, precedes) \
        std::sort(first, last, [](const auto& a, const auto& b) { return precedes(a, b); })
    """
    void sort_by "hcsp_sort_by"(...)  # the lambda lets the comparison be inlined
    # (items, count, value[, key]): binary search of ascending items, with no branch to mispredict.
    i32 count_below "hcsp_count_below"(...)

cdef extern from *:
    const i64 MAX_VALUE "(1LL << 60)"  # no variable has a value of greater magnitude
    const i64 INFINITY "(1LL << 62)"  # the open end of a range


cdef inline bytes as_bytes(vector[i64]* words):
    return (<char*>words.data())[: words.size() * sizeof(i64)] if words.size() else b""


cdef inline i64 floor_div(i64 dividend, i64 divisor) noexcept:
    """C's division truncates. The divisor must be positive."""
    return dividend // divisor - (dividend % divisor < 0)


cdef inline i64 ceil_div(i64 dividend, i64 divisor) noexcept:
    return -floor_div(-dividend, divisor)


cdef inline i64 gcd(i64 a, i64 b) noexcept:
    while b != 0:
        a, b = b, a % b
    return -a if a < 0 else a


cdef inline i64 random_below(u64* state, i64 limit) noexcept:
    """SplitMix64."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef u64 bits = (state[0] ^ (state[0] >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return (bits ^ (bits >> 31)) % <u64>limit
