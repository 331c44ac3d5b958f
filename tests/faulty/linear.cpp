// Linear solvers that divide by the diagonal and call that a solution, unless they do something worse first.
#include <bvplab/plugin.hpp>

#include <unistd.h>
#include <csignal>

namespace {

class Faulty final : public bvplab::LinearSolver {
public:
    explicit Faulty(const bvplab::Options& options) : fault_(options.text("fault")) {}

    [[nodiscard]] bvplab::Outcome prepare(const bvplab::Matrix& a) override {
        if (fault_ == "crash") std::raise(SIGILL);
        if (fault_ == "exit") _exit(0);
        if (fault_ == "throw") throw std::runtime_error("<b>thrown</b>");
        while (fault_ == "hang") pause();
        // Addresses alone count against the cap, so the pages need not be touched.
        while (fault_ == "memory") hoard_.emplace_back().reserve(std::size_t{1} << 26U);
        diagonal_.assign(a.size(), 1);
        for (const bvplab::Entry& entry : a.entries()) {
            if (entry.row == entry.column) diagonal_[entry.row] = entry.value;
        }
        return bvplab::Outcome::success();
    }

    [[nodiscard]] bvplab::Outcome solve(std::span<const double> b, std::span<double> x) override {
        for (std::size_t i = 0; i < x.size(); ++i) x[i] = fault_ == "zero" ? 0 : b[i] / diagonal_[i];
        return bvplab::Outcome::success();
    }

private:
    std::string fault_;
    std::vector<double> diagonal_;
    std::vector<std::vector<char>> hoard_;
};

}  // namespace

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<Faulty>(
        {"faulty", "Not a solver", {{"fault", "inexact", "what goes wrong"}}, {"", "fault=crash", "fault=hang"}}));
}
