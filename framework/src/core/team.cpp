#include <bvplab/team.hpp>

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

namespace bvplab {

class Team::Helpers {
public:
    using Action = std::function<void(std::size_t, std::size_t)>;

    explicit Helpers(std::size_t count) {
        for (std::size_t member = 1; member <= count; ++member)
            threads_.emplace_back([this, member](const std::stop_token& stop) { serve(member, stop); });
    }

    /// A helper that wakes late finds no item left, so nobody waits for it.
    void share(std::size_t count, const Action& action) {
        {
            const std::scoped_lock lock(mutex_);
            action_ = &action;
            count_ = count;
            next_ = 0;
        }
        has_work_.notify_all();
        take_items(0);
        while (!is_idle()) std::this_thread::yield();
    }

private:
    void take_items(std::size_t member) noexcept {
        for (std::size_t item = next_++; item < count_; item = next_++) (*action_)(item, member);
    }

    bool is_idle() {
        const std::scoped_lock lock(mutex_);
        return busy_ == 0;
    }

    void serve(std::size_t member, const std::stop_token& stop) {
        std::unique_lock lock(mutex_);
        while (has_work_.wait(lock, stop, [this] { return next_ < count_; })) {
            ++busy_;
            lock.unlock();
            take_items(member);
            lock.lock();
            --busy_;
        }
    }

    std::mutex mutex_;
    std::condition_variable_any has_work_;
    const Action* action_ = nullptr;
    std::size_t count_ = 0;
    std::atomic<std::size_t> next_ = 0;
    std::size_t busy_ = 0;
    std::vector<std::jthread> threads_;  ///< Last, so that they end first.
};

Team::Team(std::size_t size) : size_(size) {}
Team::~Team() = default;

void Team::for_each(std::size_t count, const std::function<void(std::size_t, std::size_t)>& action) {
    if (size_ < 2 || count < 2) {
        for (std::size_t item = 0; item < count; ++item) action(item, 0);
        return;
    }
    if (!helpers_) helpers_ = std::make_unique<Helpers>(size_ - 1);
    helpers_->share(count, action);
}

}  // namespace bvplab
