#pragma once

#include "binding.hpp"

namespace python {

/// What Python gets of something that belongs to the framework. It may keep this for longer than that lives.
template <class Thing>
struct Borrowed {
    Thing* pointer;

    [[nodiscard]] Thing& get() const {
        if (pointer == nullptr) throw std::runtime_error("this belongs to a solve that has ended");
        return *pointer;
    }
};

/// A Python object that may be dropped where the interpreter's lock is not held.
using Held = std::shared_ptr<nb::object>;

inline Held hold(nb::object object) {
    return {std::make_unique<nb::object>(std::move(object)).release(), [](nb::object* held) {
                const nb::gil_scoped_acquire lock;
                std::default_delete<nb::object>()(held);
            }};
}

/// Lends a thing to Python for as long as it lives. Making one takes the interpreter's lock to be held.
template <class Thing>
class Loan {
public:
    explicit Loan(Thing& thing)
        : object_(hold(nb::cast(Borrowed<Thing>{&thing}))), borrowed_(nb::inst_ptr<Borrowed<Thing>>(*object_)) {}
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;
    ~Loan() { borrowed_->pointer = nullptr; }

    [[nodiscard]] nb::handle object() const { return *object_; }

private:
    Held object_;
    Borrowed<Thing>* borrowed_;
};

/// None for success, and else the status and the message.
nb::object fault_of(const bvplab::Outcome& outcome);
bvplab::Outcome outcome_of(nb::handle fault);

}  // namespace python
