#pragma once

#include <bvplab/export.hpp>

#include <cstddef>
#include <functional>
#include <memory>

namespace bvplab {

/// The threads that the caller of a solve allows. Member 0 is the calling one; the others start at the first work.
class BVPLAB_API Team {
public:
    explicit Team(std::size_t size);
    ~Team();

    [[nodiscard]] std::size_t size() const { return size_; }
    /// Calls action(item, member) for each item below `count`, in any order, and returns when all are done.
    /// The action must not throw, nor evaluate the problem. Waking the others is worth it only for long work.
    void for_each(std::size_t count, const std::function<void(std::size_t, std::size_t)>& action);

private:
    class Helpers;

    std::size_t size_;
    std::unique_ptr<Helpers> helpers_;
};

}  // namespace bvplab
