// A Model compiled to programs, behind the Problem interface.
#include "file/model.hpp"
#include "graph/features.hpp"
#include "graph/moving_features.hpp"
#include "graph/program.hpp"
#include "graph/rounded_jumps.hpp"

#include <bvplab/internal/posed.hpp>

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace bvplab {
namespace {

template <class Type>
using Few = boost::container::small_vector<Type, 32>;

/// The programs read the unknowns, the states, and then the terms in x alone.
struct Equations {
    std::size_t unknowns = 0;
    std::size_t states = 0;
    Program terms_in_x, values, with_jacobian;
    Program denominators, diffusion;  ///< They read x in place of the terms.
    MovingFeatures moving_features;
};

class ProgramEvaluator final : public Evaluator {
public:
    explicit ProgramEvaluator(const Equations& equations) : equations_(&equations) {}

    void set_points(std::span<const double> x) override {
        const Program& program = equations_->terms_in_x;
        size_ = x.size();
        terms_.resize(program.output_slots.size() * size_);
        if (terms_.empty()) return;
        if (size_ == 1) return program.run(x, terms_);
        Few<double*> rows;
        for (std::size_t i = 0; i < program.output_slots.size(); ++i) rows.push_back(&terms_[i * size_]);
        runner_.run(program, size_, std::array{x.data()}.data(), 0, rows.data());
    }

    void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                  std::span<double> f, std::span<double> jacobian) override {
        const Program& program = jacobian.empty() ? equations_->values : equations_->with_jacobian;
        if (count == 1) return evaluate_one(program, first, z, unknowns, f, jacobian);
        if (count == 0) return;
        const std::size_t functions = equations_->values.output_slots.size();
        Few<const double*> inputs;
        for (std::size_t i = 0; i < equations_->unknowns; ++i) inputs.push_back(&unknowns[i]);
        for (std::size_t i = 0; i < equations_->states; ++i) inputs.push_back(z.data() + i * count);
        for (std::size_t i = 0; i < equations_->terms_in_x.output_slots.size(); ++i) {
            inputs.push_back(terms_.data() + i * size_ + first);
        }
        Few<double*> outputs;
        for (std::size_t i = 0; i < program.output_slots.size(); ++i) {
            outputs.push_back(i < functions ? f.data() + i * count : jacobian.data() + (i - functions) * count);
        }
        runner_.run(program, count, inputs.data(), equations_->unknowns, outputs.data());
    }

private:
    /// An integrator comes here for every stage, so the slots are kept.
    void evaluate_one(const Program& program, std::size_t point, std::span<const double> z,
                      std::span<const double> unknowns, std::span<double> f, std::span<double> jacobian) {
        if (std::exchange(in_slots_, &program) != &program) {
            slots_.resize(program.slot_count);
            program.set_constants(slots_.data());
        }
        double* input = slots_.data() + program.constant_count;
        for (std::size_t i = 0; i < equations_->unknowns; ++i) *input++ = unknowns[i];
        for (std::size_t i = 0; i < equations_->states; ++i) *input++ = z[i];
        for (std::size_t i = point; i < terms_.size(); i += size_) *input++ = terms_[i];
        program.run_on(slots_.data());
        const std::size_t functions = equations_->values.output_slots.size();
        for (std::size_t i = 0; i < program.output_slots.size(); ++i)
            (i < functions ? f[i] : jacobian[i - functions]) = slots_[program.output_slots[i]];
    }

    const Equations* equations_;
    BatchRunner runner_;
    std::size_t size_ = 0;
    std::vector<double> terms_;
    const Program* in_slots_ = nullptr;
    Few<double> slots_;
};

struct Conditions {
    std::vector<std::size_t> reads;   ///< For each input of the programs, its place among the values.
    std::vector<std::size_t> places;  ///< For each derivative, its place in the Jacobian.
    Program values, with_jacobian;
};

/// The largest magnitude of each of the nodes along a solution, or 1 for one that is zero there.
std::vector<double> sizes_along(Model& model, std::span<const NodeId> nodes, const Solution& solution) {
    constexpr int points = 61;
    const Program program(model.graph, model.leaves(), nodes);
    std::vector<double> inputs(program.input_count);
    std::ranges::copy(solution.unknowns(), inputs.begin());
    std::vector<double> values(nodes.size());
    std::vector<double> sizes(nodes.size());
    for (int point = 0; point < points; ++point) {
        inputs.back() = std::lerp(solution.mesh()[0], solution.mesh().nodes().back(), (point + 0.5) / points);
        solution.states({&inputs.back(), 1}, {&inputs[solution.unknowns().size()], solution.state_count()});
        program.run(inputs, values);
        for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] = std::fmax(sizes[i], std::abs(values[i]));
    }
    for (double& size : sizes) size = std::isnormal(size) ? size : 1;
    return sizes;
}

Equations compile_equations(Model& model) {
    Graph& graph = model.graph;
    std::vector<NodeId> outputs = model.f;
    const auto partials = gradients(graph, model.f, [&](const Node& leaf) { return model.quantity_of(leaf); });
    for (std::size_t i = 0; i < partials.size(); ++i) {
        for (const Partial& partial : partials[i]) {
            model.shape.jacobian.push_back({i, partial.input});
            outputs.push_back(partial.derivative);
        }
    }
    std::vector<NodeId> terms;
    graph.reachable(outputs, [&](NodeId id) {
        const bool is_fixed = graph[id].degree == Degree::none && graph[id].open == 0;
        if (is_fixed && graph[id].has_variable) terms.push_back(id);
        return is_fixed;
    });
    std::vector<NodeId> denominators;
    for (const NodeId id : graph.reachable(model.f)) {
        if (graph[id].op == Op::divide && graph[id].open == 0 && graph[graph[id].operands[1]].degree != Degree::none)
            denominators.push_back(graph[id].operands[1]);
    }
    model.shape.denominators = denominators.size();
    std::vector<NodeId> inputs = model.leaves();
    Program of_denominators(graph, inputs, denominators);
    Program diffusion(graph, inputs, model.diffusion);
    MovingFeatures moving_features(graph, model.f, inputs);
    model.shape.switches = moving_features.has_switches();
    inputs.pop_back();
    inputs.insert(inputs.end(), terms.begin(), terms.end());
    return {model.shape.unknowns.size(),
            model.first_states.back(),
            Program(graph, std::array{Graph::variable}, terms),
            Program(graph, inputs, model.f),
            Program(graph, inputs, outputs),
            std::move(of_denominators),
            std::move(diffusion),
            std::move(moving_features)};
}

Conditions compile_conditions(Model& model) {
    Graph& graph = model.graph;
    const std::vector<double>& points = model.shape.condition_points;
    const std::size_t states = model.first_states.back();
    const auto place_of = [&](const Node& leaf) -> std::optional<std::size_t> {
        if (leaf.op == Op::unknown) return points.size() * states + leaf.operands[0];
        const Model::PointValue& value = model.point_values[leaf.operands[0]];
        return static_cast<std::size_t>(std::ranges::lower_bound(points, value.x) - points.begin()) * states +
               value.state;
    };
    Conditions compiled;
    std::vector<NodeId> inputs;
    for (const NodeId id : graph.reachable(model.g)) {
        if (graph[id].op != Op::unknown && graph[id].op != Op::point_value) continue;
        inputs.push_back(id);
        compiled.reads.push_back(*place_of(graph[id]));
    }
    std::vector<NodeId> outputs = model.g;
    const std::size_t width = points.size() * states + model.shape.unknowns.size();
    const auto partials = gradients(graph, model.g, place_of);
    for (std::size_t i = 0; i < partials.size(); ++i) {
        Condition condition{{}, graph[model.g[i]].degree != Degree::nonlinear};
        for (const NodeId id : graph.reachable(std::array{model.g[i]})) {
            if (graph[id].op == Op::unknown || graph[id].op == Op::point_value)
                condition.inputs.push_back(*place_of(graph[id]));
        }
        for (const Partial& partial : partials[i]) {
            compiled.places.push_back(i * width + partial.input);
            outputs.push_back(partial.derivative);
        }
        model.shape.conditions.push_back(std::move(condition));
    }
    compiled.values = Program(graph, inputs, model.g);
    compiled.with_jacobian = Program(graph, inputs, outputs);
    return compiled;
}

/// Of a program's first output, whose last input is x, at a place and at values of no particular kind.
bool is_negative_inside(const Program& program, std::array<double, 2> ends) {
    constexpr double generic = 0.618;
    std::vector<double> inputs(program.input_count, generic);
    inputs.back() = std::lerp(ends[0], ends[1], generic);
    std::vector<double> outputs(program.output_slots.size());
    program.run(inputs, outputs);
    return outputs[0] < 0;
}

class FileProblem final : public Problem, public Noted {
public:
    FileProblem(Model model, Equations equations, Conditions conditions)
        : Problem(model.shape),
          equations_(std::move(equations)),
          conditions_(std::move(conditions)),
          guess_(compile_forms(model.graph, model.guess)),
          exact_(compile_forms(model.graph, model.exact)),
          features_(find_features(model.graph, model.f, model.shape.interval)),
          notes_(model.notes),
          place_name_(model.place_name) {
        diffusion_is_negative_ = is_negative_inside(equations_.diffusion, window_of(shape().interval, 1));
        const bool is_complete = model.can_check_exact &&
                                 std::ranges::count(model.exact, std::optional<NodeId>()) == 0 &&
                                 notes_.exact_unknowns.size() == unknown_count();
        if (is_complete || shape().switches) model_ = std::make_shared<const Model>(std::move(model));
        if (is_complete) notes_.check_exact = [kept = model_] { return check_exact(*kept); };
    }

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override {
        return std::make_unique<ProgramEvaluator>(equations_);
    }

    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        Few<double> inputs;
        for (const std::size_t place : conditions_.reads) inputs.push_back(values[place]);
        if (jacobian.empty()) return conditions_.values.run({inputs.data(), inputs.size()}, g);
        Few<double> outputs(g.size() + conditions_.places.size(), boost::container::default_init);
        conditions_.with_jacobian.run({inputs.data(), inputs.size()}, {outputs.data(), outputs.size()});
        std::copy_n(outputs.begin(), g.size(), g.begin());
        std::ranges::fill(jacobian, 0.0);
        for (std::size_t i = 0; i < conditions_.places.size(); ++i)
            jacobian[conditions_.places[i]] = outputs[g.size() + i];
    }

    bool guess(std::size_t function, std::span<const double> x, std::span<double> values) const override {
        if (!guess_[function]) return false;
        if (!x.empty())
            BatchRunner().run(*guess_[function], x.size(), std::array{x.data()}.data(), 0,
                              std::array{values.data()}.data());
        return true;
    }

    /// By the C library, which is a little more accurate than the vector functions.
    bool exact(std::size_t function, std::span<const double> x, std::span<double> values) const override {
        if (!exact_[function]) return false;
        for (std::size_t i = 0; i < x.size(); ++i) exact_[function]->run(x.subspan(i, 1), values.subspan(i, 1));
        return true;
    }

    void denominators(std::span<const double> x, std::span<const double> z, std::span<const double> unknowns,
                      std::span<double> values) const override {
        Few<const double*> inputs;
        for (const double& unknown : unknowns) inputs.push_back(&unknown);
        for (std::size_t i = 0; i < state_count(); ++i) inputs.push_back(&z[i * x.size()]);
        inputs.push_back(x.data());
        Few<double*> outputs;
        for (std::size_t i = 0; i < shape().denominators; ++i) outputs.push_back(&values[i * x.size()]);
        BatchRunner().run(equations_.denominators, x.size(), inputs.data(), unknowns.size(), outputs.data());
    }

    /// It is the factor of u'' as written, with the sign that makes it positive.
    void diffusion(std::span<const double> x, std::span<const double> z, std::span<double> k,
                   std::span<double> slope) const override {
        if (state_count() != 2 || x.empty()) return Problem::diffusion(x, z, k, slope);
        Few<const double*> inputs(unknown_count(), x.data());  // It reads none
        inputs.insert(inputs.end(), {z.data(), &z[x.size()], x.data()});
        BatchRunner().run(equations_.diffusion, x.size(), inputs.data(), unknown_count(),
                          std::array{k.data(), slope.data()}.data());
        for (std::size_t i = 0; diffusion_is_negative_ && i < x.size(); ++i) {
            k[i] = -k[i];
            slope[i] = -slope[i];
        }
    }

    [[nodiscard]] double evaluate_constant(const std::string& expression) const override {
        return constant_value(expression, shape().parameters);
    }

    [[nodiscard]] std::vector<Feature> features() const override {
        return features_ ? *features_ : Problem::features();
    }
    [[nodiscard]] std::vector<Feature> features_along(const Solution& solution) const override {
        return equations_.moving_features.along(solution);
    }

    [[nodiscard]] std::unique_ptr<Problem> with_rounded_jumps(const Solution& solution, double share) const override
        try {
        if (!shape().switches) return nullptr;
        Model model = *model_;
        std::vector<double> widths = sizes_along(model, jump_arguments(model.graph, model.f), solution);
        if (widths.empty()) return nullptr;
        for (double& width : widths) width *= share;
        model.f = round_jumps(model.graph, model.f, widths);
        return compile(std::move(model));
    } catch (const GraphError&) {
        return nullptr;  // The smooth form is beyond the limits on size
    }

    [[nodiscard]] std::string place_name(double x, int digits) const override {
        return place_name_ ? place_name_(x, digits) : Problem::place_name(x, digits);
    }

    [[nodiscard]] const ProblemNotes& notes() const override { return notes_; }

private:
    static std::vector<std::optional<Program>> compile_forms(Graph& graph,
                                                             const std::vector<std::optional<NodeId>>& forms) {
        std::vector<std::optional<Program>> programs(forms.size());
        for (std::size_t i = 0; i < forms.size(); ++i) {
            if (forms[i]) programs[i] = Program(graph, std::array{Graph::variable}, std::array{*forms[i]});
        }
        return programs;
    }

    Equations equations_;
    Conditions conditions_;
    std::vector<std::optional<Program>> guess_, exact_;
    std::optional<std::vector<Feature>> features_;
    ProblemNotes notes_;
    std::function<std::string(double, int)> place_name_;
    bool diffusion_is_negative_ = false;
    std::shared_ptr<const Model> model_;  ///< Only if there is a use for it.
};

}  // namespace

std::unique_ptr<Problem> compile(Model model) {
    const auto is_affine = [&](NodeId id) { return model.graph[id].degree != Degree::nonlinear; };
    model.shape.linear = std::ranges::all_of(model.f, is_affine) && std::ranges::all_of(model.g, is_affine);
    model.shape.jacobian.clear();
    model.shape.conditions.clear();
    Equations equations = compile_equations(model);
    Conditions conditions = compile_conditions(model);
    return std::make_unique<FileProblem>(std::move(model), std::move(equations), std::move(conditions));
}

const ProblemNotes* notes_of(const Problem& problem) {
    const auto* file = dynamic_cast<const Noted*>(&problem);
    return file != nullptr ? &file->notes() : nullptr;
}

}  // namespace bvplab
