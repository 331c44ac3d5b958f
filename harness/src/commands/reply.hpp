#pragma once

#include "cli/problem_source.hpp"

#include <reports/chart.hpp>

/// The commands solve, sweep and eigen in two halves, so that the Python package can have the first alone.
namespace harness {

struct Question {
    Arguments arguments;
    std::shared_ptr<const bvplab::Registry> registry;
    std::shared_ptr<const ProblemSource> source;
    /// In place of --start. It need only last until there is a reply.
    const bvplab::Solution* start = nullptr;
    /// As SolveOptions::poll.
    std::function<void()> poll{};
    /// A sweep asks this after each point, and ends with the points so far if it is true.
    std::function<bool()> is_interrupted{};
};

/// A solution, or an eigenfunction, with what was computed from it.
struct Found {
    const bvplab::Problem* problem;
    const bvplab::Solution* solution;
    std::span<const bvplab::Output> outputs{};
};

class Reply {
public:
    explicit Reply(Question question) : question_(std::move(question)) {}
    Reply(const Reply&) = delete;
    Reply& operator=(const Reply&) = delete;
    virtual ~Reply() = default;

    [[nodiscard]] virtual const bvplab::Outcome& outcome() const = 0;
    [[nodiscard]] virtual std::string json() const = 0;
    /// Looks up the true error, which json() then holds. That may take longer than the solve.
    virtual void measure() {}
    /// One for each solve and each eigenfunction in json(), in the order there. That of a failed solve may be empty.
    [[nodiscard]] virtual std::vector<Found> found() const = 0;
    /// None if there is nothing to draw.
    [[nodiscard]] virtual std::vector<reports::Chart> charts() const = 0;
    /// Prints all that the command says, in one of its formats.
    virtual void print(const std::string& format) = 0;

    /// The file of --plot, if there is one.
    void write_plot() const;

protected:
    [[nodiscard]] const Question& question() const { return question_; }
    [[nodiscard]] const Arguments& arguments() const { return question_.arguments; }
    [[nodiscard]] const ProblemSource& source() const { return *question_.source; }

private:
    Question question_;
};

struct Inquiry {
    Usage usage;
    /// Throws bvplab::InputError.
    std::unique_ptr<Reply> (*reply_to)(Question);
};

const Inquiry& solve_inquiry();
const Inquiry& sweep_inquiry();
const Inquiry& eigen_inquiry();

/// The whole command. Returns the exit status.
int run_inquiry(const Inquiry& inquiry, const Words& words);

}  // namespace harness
