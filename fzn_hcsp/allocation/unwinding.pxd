# What Cython cannot say: catching std::bad_alloc, and tidying up after it. Header only.

cdef extern from *:
    """
    #include <algorithm>
    #include <exception>
    #include <new>
    #include <stdexcept>

    #if PY_VERSION_HEX >= 0x030D0000
    #define HCSP_FRAME(thread) ((void*)(thread)->current_frame)
    #else
    #define HCSP_FRAME(thread) ((void*)(thread)->cframe)
    #endif

    // The interpreter's count of nested C calls, which unwinding leaves too high.
    static inline int* hcsp_calls_left(PyThreadState* thread) {
    #if PY_VERSION_HEX < 0x030C0000
        return &thread->recursion_remaining;
    #elif PY_VERSION_HEX < 0x030E0000
        return &thread->c_recursion_remaining;
    #else
        static int uncounted;
        return &uncounted;
    #endif
    }

    static thread_local void* hcsp_guard_frame;  // of this thread's innermost guard
    static int hcsp_guards;  // in all threads
    static PyObject *hcsp_own_hook, *hcsp_users_hook;

    // A C function that cannot raise hands its exception to sys.excepthook, and carries on.
    static inline PyObject* hcsp_on_swallowed(PyObject*, PyObject* const* items, Py_ssize_t count) {
        bool is_ours = hcsp_guard_frame == HCSP_FRAME(PyThreadState_Get());
        if (is_ours && count == 3 && PyErr_GivenExceptionMatches(items[0], PyExc_MemoryError))
            throw std::bad_alloc();
        return PyObject_Vectorcall(hcsp_users_hook, items, count, nullptr);
    }

    static inline int hcsp_prepare_guards() {
        static PyMethodDef hook = {"excepthook", (PyCFunction)hcsp_on_swallowed, METH_FASTCALL};
        hcsp_own_hook = PyCFunction_New(&hook, nullptr);
        return hcsp_own_hook ? 0 : -1;
    }

    struct HcspGuard {
        PyThreadState* thread = PyThreadState_Get();
        void* outer_frame = hcsp_guard_frame;
        // A thread's first exception allocates its record, and aborts if it cannot.
        volatile int record = std::uncaught_exceptions();

        HcspGuard() {
            if (!std::get_new_handler())  // as without one, but `exhaust_memory` can call it
                std::set_new_handler([] { throw std::bad_alloc(); });
            hcsp_guard_frame = HCSP_FRAME(thread);
            PyObject* hook = PySys_GetObject("excepthook");
            if (hcsp_guards++ == 0 && hook && hook != hcsp_own_hook) {
                Py_XSETREF(hcsp_users_hook, Py_NewRef(hook));
                set_hook(hcsp_own_hook);
            }
        }
        ~HcspGuard() {
            hcsp_guard_frame = outer_frame;
            if (--hcsp_guards == 0 && PySys_GetObject("excepthook") == hcsp_own_hook)
                set_hook(hcsp_users_hook);
        }
        static void set_hook(PyObject* hook) {  // keeps the pending exception, and adds none
            PyObject *kind, *value, *traceback;
            PyErr_Fetch(&kind, &value, &traceback);
            static PyObject* name = PyUnicode_InternFromString("excepthook");
            static PyObject* sys = PyImport_ImportModule("sys");
            if (name && sys)
                PyObject_SetAttr(sys, name, hook);
            PyErr_Restore(kind, value, traceback);
        }
    };

    static inline PyObject* hcsp_call_catching(PyObject* function, PyObject* items, PyObject* failed) {
        HcspGuard guard;
        PyThreadState* thread = guard.thread;
        auto* handling = thread->exc_info;  // a compiled generator has its own
        int calls_left = *hcsp_calls_left(thread);
        try {
            return PyObject_Call(function, items, nullptr);
        } catch (const std::bad_alloc&) {
        } catch (const std::length_error&) {
        }
        if (HCSP_FRAME(thread) != hcsp_guard_frame) {
            fputs("hcsp-py: out of memory in a call that has no guard\\n", stderr);
            abort();
        }
        thread->exc_info = handling;
        *hcsp_calls_left(thread) = calls_left;
        PyErr_Clear();
        return Py_NewRef(failed);
    }

    static inline void hcsp_swap_fields(PyObject* one, PyObject* other) {
        char* start = (char*)one;
        std::swap_ranges(
            start + sizeof(PyObject), start + Py_TYPE(one)->tp_basicsize, (char*)(other + 1));
    }

    template <class Vector>
    static inline void hcsp_make_room(Vector& items, size_t more) {
        if (items.size() + more > items.capacity())
            items.reserve(std::max(items.size() + more, 2 * items.size()));
    }
    #define hcsp_copy_items(target, source) ((target) = (source))
    """
    int prepare_guards "hcsp_prepare_guards"() except -1
    # `function(*items)`, or `failed` if an allocation failed and the call was unwound.
    object call_catching "hcsp_call_catching"(object function, tuple items, object failed)
    # Of two instances of one compiled class. A vector does not mind being moved bytewise.
    void swap_fields "hcsp_swap_fields"(object one, object other)
    # (vector, count): raises MemoryError now, or else that many more items cannot fail.
    void make_room "hcsp_make_room"(...) except +
    # (target, source): raises MemoryError. Cython's `=` makes a second copy, and cannot.
    void copy_items "hcsp_copy_items"(...) except +
