// solve, sweep and eigen, as the commands do them.
#include "binding.hpp"
#include "cli/plugins.hpp"
#include "commands/solving.hpp"
#include "measure/curves.hpp"

#include <bvplab/internal/posed.hpp>

#include <fmt/format.h>

namespace python {
namespace {

using harness::Words;
using Plugins = std::shared_ptr<const bvplab::Registry>;

/// Taking the interpreter's lock may mean waiting for another thread.
constexpr std::chrono::milliseconds between_looks(50);
/// How far beyond an end that was solved for a point still counts as that end.
constexpr double beyond_free_end = 1e-6;

/// Runs Python's signal handlers now and then, and throws what they raise.
class SignalWatch {
public:
    /// A patient watch holds the first exception back, so that a sweep can end in good order.
    explicit SignalWatch(bool is_patient) : is_patient_(is_patient) {}

    void poll() {
        const auto now = std::chrono::steady_clock::now();
        if (now - last_ < between_looks) return;
        last_ = now;
        const nb::gil_scoped_acquire lock;
        if (PyErr_CheckSignals() == 0) return;
        if (!is_patient_ || held_) throw nb::python_error();
        held_.emplace();
    }

    [[nodiscard]] bool is_interrupted() const { return held_.has_value(); }
    /// The exception that was held back, or None.
    nb::object release() {
        nb::object exception = held_ ? nb::borrow(held_->value()) : nb::none();
        held_.reset();
        return exception;
    }

private:
    bool is_patient_;
    std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
    std::optional<nb::python_error> held_;
};

struct Registry {
    Plugins plugins;
};

struct Source {
    std::shared_ptr<const harness::ProblemSource> problem;
    std::string operand;
    Plugins plugins{};  ///< The problem may be one of them.
};

struct Reply {
    std::shared_ptr<harness::Reply> reply;
};

struct Found : harness::Found {
    std::shared_ptr<const harness::Reply> owner;
};

Registry registry_of(const Words& libraries, const nb::list& descriptions) {
    auto registry = std::make_shared<bvplab::Registry>(bvplab::Registry::standard());
    const std::size_t earlier = registry->warnings().size();
    for (const std::string& path : libraries) registry->load(path);
    if (registry->warnings().size() > earlier) throw bvplab::InputError(registry->warnings()[earlier]);
    for (const nb::handle description : descriptions) registry->add(plugin_from(description));
    return {std::move(registry)};
}

std::pair<Reply, nb::object> ask(const std::string& command, const Source& source, const Registry& registry,
                                 std::map<std::string, Words> flags, const Found* start) {
    const harness::Inquiry& inquiry = command == "solve"   ? harness::solve_inquiry()
                                      : command == "sweep" ? harness::sweep_inquiry()
                                                           : harness::eigen_inquiry();
    const auto watch = std::make_shared<SignalWatch>(flags.contains("over"));
    harness::Question question{{inquiry.usage, {source.operand}, std::move(flags)},
                               registry.plugins,
                               source.problem,
                               start != nullptr ? start->solution : nullptr,
                               [watch] { watch->poll(); },
                               [watch] { return watch->is_interrupted(); }};
    Reply answered;
    {
        const nb::gil_scoped_release unlocked;
        answered.reply = inquiry.reply_to(std::move(question));
        answered.reply->write_plot();
    }
    return {std::move(answered), watch->release()};
}

Words curve_names(const Found& found) {
    Words names;
    for (const bvplab::Function& function : found.problem->shape().functions) names.push_back(function.name);
    for (const bvplab::Output& output : found.outputs) {
        if (!output.curve.empty()) names.push_back(output.name);
    }
    return found.solution->empty() ? Words() : names;
}

nb::object curve_values(const Found& found, const std::string& name, std::size_t derivative, const Array& points) try {
    std::vector<double> x(span_of(points).begin(), span_of(points).end());
    if (has_unknown_points(*found.problem) &&
        harness::output_points(x, *found.problem, *found.solution, "", beyond_free_end, false).size() == x.size())
        x = harness::brought_within(harness::ends_of(*found.problem, *found.solution), x);
    const auto& functions = found.problem->shape().functions;
    const auto function = std::ranges::find(functions, name, &bvplab::Function::name);
    const auto output = std::ranges::find(found.outputs, name, &bvplab::Output::name);
    const bool is_output = function == functions.end() && output != found.outputs.end();
    const bvplab::Solution& curve = is_output ? output->curve : *found.solution;
    const auto index = static_cast<std::size_t>(is_output ? 0 : function - functions.begin());
    for (double& value : x) value = curve(value, index, derivative);
    return array_of(std::move(x));
} catch (const std::out_of_range& error) {
    throw std::invalid_argument(error.what());
}

}  // namespace

void bind_inquiries(nb::module_& module) {
    nb::class_<Registry>(module, "Registry").def("warnings", [](const Registry& registry) {
        return Words(registry.plugins->warnings().begin(), registry.plugins->warnings().end());
    });
    module.def("registry_of", &registry_of);
    // os.environ takes microseconds to say that a variable is not set.
    module.def("plugin_path", [] {
        const char* path = std::getenv("BVPLAB_PLUGIN_PATH");
        return nb::bytes(path != nullptr ? path : "");
    });

    nb::class_<Source>(module, "Source").def("file", [](const Source& source) { return source.problem->file(); });
    module.def("source_of_text", [](const std::string& name, std::string text) {
        return Source{std::make_shared<harness::ProblemSource>(name, std::move(text)), name};
    });
    module.def("source_named", [](const std::string& file_or_name, const Registry& registry, bool is_kept) {
        auto source = std::make_shared<harness::ProblemSource>(file_or_name, *registry.plugins);
        if (is_kept) source->keep();
        return Source{std::move(source), file_or_name, registry.plugins};
    });

    nb::class_<Found>(module, "Found").def("names", &curve_names).def("values", &curve_values);

    nb::class_<Reply>(module, "Reply")
        .def("solved", [](const Reply& self) { return self.reply->outcome().solved(); })
        .def("json", [](const Reply& self) { return self.reply->json(); })
        .def("measure", [](const Reply& self) { self.reply->measure(); })
        .def("svg",
             [](const Reply& self) {
                 const std::vector<reports::Chart> charts = self.reply->charts();
                 return charts.empty() ? std::nullopt : std::optional(reports::to_svg(charts));
             })
        .def("found", [](const Reply& self) {
            std::vector<Found> all;
            for (const harness::Found& found : self.reply->found()) all.push_back({found, self.reply});
            return all;
        });
    module.def("ask", &ask, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
}

}  // namespace python
