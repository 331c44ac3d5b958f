#include "commands/reply.hpp"

#include "cli/interruptions.hpp"
#include "cli/output.hpp"
#include "cli/plugins.hpp"
#include "commands/commands.hpp"

namespace harness {

void Reply::write_plot() const {
    if (!arguments().has("plot")) return;
    const std::vector<reports::Chart> all = charts();
    if (!all.empty()) write_file(arguments().text("plot"), reports::to_svg(all));
}

int run_inquiry(const Inquiry& inquiry, const Words& words) {
    const Arguments arguments(inquiry.usage, words);
    const std::string format = arguments.choice("format", {"table", "csv", "json"});
    const auto registry = std::make_shared<const bvplab::Registry>(load_registry(arguments.all("plugins")));
    Question question{arguments, registry, std::make_shared<const ProblemSource>(arguments.operands()[0], *registry)};
    question.is_interrupted = Interruptions::has_come;

    // Only what goes through many values has anything to keep.
    std::optional<Interruptions> interruptions;
    if (arguments.has("over")) interruptions.emplace();
    const std::unique_ptr<Reply> reply = inquiry.reply_to(std::move(question));
    const bool was_interrupted = interruptions && Interruptions::has_come();
    interruptions.reset();
    reply->print(format);
    reply->write_plot();
    return was_interrupted ? exit_interrupted : reply->outcome().solved() ? exit_success : exit_not_solved;
}

int solve_command(const Words& words) { return run_inquiry(solve_inquiry(), words); }
int sweep_command(const Words& words) { return run_inquiry(sweep_inquiry(), words); }
int eigen_command(const Words& words) { return run_inquiry(eigen_inquiry(), words); }

}  // namespace harness
