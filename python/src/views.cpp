// What a method in Python sees of the framework.
#include "loans.hpp"

#include <bvplab/internal/posed.hpp>

namespace python {
namespace {

using bvplab::Mesh;
using bvplab::Solution;
using ProblemView = Borrowed<const bvplab::Problem>;
using TaskView = Borrowed<bvplab::NonlinearTask>;

nb::dict shape_of(const ProblemView& view) {
    const bvplab::ProblemShape& shape = view.get().shape();
    std::vector<std::size_t> orders;
    for (const bvplab::Function& function : shape.functions) orders.push_back(function.order);
    std::map<std::string, double> parameters;
    for (const bvplab::Parameter& parameter : shape.parameters) parameters[parameter.name] = parameter.value;
    std::vector<std::vector<std::size_t>> inputs;
    for (const bvplab::Condition& condition : shape.conditions) inputs.push_back(condition.inputs);
    std::vector<std::pair<std::size_t, std::size_t>> dependences;
    for (const bvplab::Dependence& entry : shape.jacobian) dependences.emplace_back(entry.equation, entry.quantity);
    nb::dict fields;
    fields["interval"] = shape.interval;
    fields["orders"] = orders;
    fields["unknown_count"] = shape.unknowns.size();
    fields["is_linear"] = shape.linear;
    fields["parameters"] = parameters;
    fields["condition_points"] = shape.condition_points;
    fields["condition_inputs"] = inputs;
    fields["dependences"] = dependences;
    return fields;
}

/// f, or the entries of its Jacobian.
nb::object evaluate(const ProblemView& view, const Array& x, const Array& z, const Array& p, bool is_jacobian) {
    const bvplab::Problem& problem = view.get();
    require_size(z, problem.state_count() * x.size(), "z");
    require_size(p, problem.unknown_count(), "p");
    const std::size_t entries = problem.shape().jacobian.size();
    std::vector<double> f(problem.function_count() * x.size());
    std::vector<double> jacobian(is_jacobian ? entries * x.size() : 0);
    if (x.size() > 0) {
        const auto evaluator = problem.evaluator();
        evaluator->set_points(span_of(x));
        evaluator->evaluate(0, x.size(), span_of(z), span_of(p), f, jacobian);
    }
    return array_of(std::move(is_jacobian ? jacobian : f),
                    {is_jacobian ? entries : problem.function_count(), x.size()});
}

nb::object evaluate_conditions(const ProblemView& view, const Array& values, bool is_jacobian) {
    const bvplab::Problem& problem = view.get();
    require_size(values, problem.condition_input_count(), "z and p together");
    const std::size_t count = problem.shape().conditions.size();
    std::vector<double> g(count);
    std::vector<double> jacobian(is_jacobian ? count * values.size() : 0);
    problem.conditions(span_of(values), g, jacobian);
    return is_jacobian ? array_of(std::move(jacobian), {count, values.size()}) : array_of(std::move(g));
}

nb::object conservative_terms(const ProblemView& view, const Array& x) {
    const auto form = conservative_form(view.get(), span_of(x));
    if (!form) return nb::none();
    return nb::make_tuple(array_of(form->k), array_of(form->b), array_of(form->c), array_of(form->f));
}

void bind_problem(nb::module_& module) {
    nb::class_<ProblemView>(module, "ProblemView")
        .def("shape", &shape_of)
        .def("has_singular_end", [](const ProblemView& view) { return view.get().has_singular_end(); })
        .def("evaluate", &evaluate)
        .def("conditions", &evaluate_conditions)
        .def("conservative_form", &conservative_terms)
        .def("from_nodes",
             [](const ProblemView& view, const Mesh& mesh, const Array& values, int order, const Array& p) {
                 return Solution::from_nodes(view.get(), mesh, span_of(values), order, span_of(p));
             })
        .def("from_elements",
             [](const ProblemView& view, const Mesh& mesh, const Array& values, std::size_t degree, const Array& p) {
                 return Solution::from_elements(view.get(), mesh, span_of(values), degree, span_of(p));
             })
        .def("from_samples", [](const ProblemView& view, const Mesh& mesh, const Array& values, const Array& fractions,
                                const Array& p) {
            return Solution::from_samples(view.get(), mesh, span_of(fractions), span_of(values), span_of(p));
        });
}

void bind_mesh_and_solution(nb::module_& module) {
    nb::class_<Mesh>(module, "Mesh")
        .def("nodes", [](const Mesh& mesh) { return array_of(mesh.nodes()); })
        .def("node_at", &Mesh::node_at)
        .def("points", [](const Mesh& mesh, double fraction) {
            std::vector<double> x(mesh.intervals());
            for (std::size_t i = 0; i < x.size(); ++i) x[i] = mesh.point(i, fraction);
            return array_of(std::move(x));
        });
    nb::class_<Solution>(module, "Solution")
        .def("unknowns", [](const Solution& solution) { return array_of(solution.unknowns()); })
        .def("states", [](const Solution& solution, const Array& x) {
            std::vector<double> z(solution.state_count() * x.size());
            solution.states(span_of(x), z);
            return array_of(std::move(z), {solution.state_count(), x.size()});
        });
}

std::span<const double> vector_in(const TaskView& task, const Array& array) {
    require_size(array, task.get().system().size(), "the vector");
    return span_of(array);
}

/// For a member that fills a vector from another.
template <auto member>
nb::tuple filled(const TaskView& task, const Array& given) {
    std::vector<double> result(given.size());
    const bvplab::Outcome outcome = (task.get().*member)(vector_in(task, given), result);
    return nb::make_tuple(array_of(std::move(result)), fault_of(outcome));
}

void bind_task(nb::module_& module) {
    nb::class_<TaskView>(module, "TaskView")
        .def("is_linear", [](const TaskView& task) { return task.get().is_linear(); })
        .def("is_tentative", [](const TaskView& task) { return task.get().is_tentative(); })
        .def("tolerance", [](const TaskView& task) { return task.get().tolerance(); })
        .def("residual",
             [](const TaskView& task, const Array& u) {
                 std::vector<double> r(u.size());
                 std::ignore = task.get().residual(vector_in(task, u), r);
                 return array_of(std::move(r));
             })
        .def("linearize", &filled<&bvplab::NonlinearTask::linearize>)
        .def("solve", &filled<&bvplab::NonlinearTask::solve>)
        .def("rescale", [](const TaskView& task, const Array& u,
                           const Array& step) { task.get().rescale(vector_in(task, u), vector_in(task, step)); })
        .def("norm", [](const TaskView& task, const Array& v) { return task.get().norm(vector_in(task, v)); })
        .def("finish",
             [](const TaskView& task, const Array& u, const Array& step) -> nb::object {
                 std::vector<double> root(vector_in(task, u).begin(), vector_in(task, u).end());
                 return task.get().finish(root, vector_in(task, step)) ? array_of(std::move(root)) : nb::none();
             })
        .def("report", [](const TaskView& task, const Array& u, double change, double damping) {
            task.get().report(vector_in(task, u), change, damping);
        });
}

}  // namespace

nb::object fault_of(const bvplab::Outcome& outcome) {
    if (outcome.solved()) return nb::none();
    return nb::make_tuple(outcome.status, outcome.message);
}

bvplab::Outcome outcome_of(nb::handle fault) {
    if (fault.is_none()) return bvplab::Outcome::success();
    return {nb::cast<bvplab::Status>(fault[0]), nb::cast<std::string>(fault[1])};
}

void bind_views(nb::module_& module) {
    nb::enum_<bvplab::Status>(module, "Status")
        .value("not_applicable", bvplab::Status::not_applicable)
        .value("not_converged", bvplab::Status::not_converged)
        .value("not_finite", bvplab::Status::not_finite)
        .value("singular", bvplab::Status::singular)
        .value("no_solution", bvplab::Status::no_solution)
        .value("tolerance_not_met", bvplab::Status::tolerance_not_met);
    bind_mesh_and_solution(module);
    bind_problem(module);
    bind_task(module);
}

}  // namespace python
