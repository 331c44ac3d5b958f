// The four interfaces of methods, each in front of one of the objects of bvplab._adapters.
#include "loans.hpp"

#include <fmt/format.h>

#include <cmath>

namespace python {
namespace {

using bvplab::Outcome;
using bvplab::Problem;
using Lock = nb::gil_scoped_acquire;
using Reason = std::optional<std::string>;

/// Calls a member of an adapter that takes a problem first.
template <class Result, class... More>
Result with_problem(const Held& adapter, const char* name, const Problem& problem, More... more) {
    const Lock lock;
    const Loan<const Problem> loan(problem);
    return nb::cast<Result>(adapter->attr(name)(loan.object(), more...));
}

template <class Type>
Type declared(const Held& adapter, const char* name) {
    const Lock lock;
    return nb::cast<Type>(adapter->attr("declared")(name));
}

/// The two structures that DiscreteSystem::matrix() makes.
double& entry_of(bvplab::Matrix& matrix, std::size_t row, std::size_t column) {
    if (auto* sparse = dynamic_cast<bvplab::SparseMatrix*>(&matrix)) return sparse->at(row, column);
    auto& bands = dynamic_cast<bvplab::BlockTridiagonalMatrix&>(matrix);
    if (std::max(row, column) >= bands.size() || std::max(row, column) > std::min(row, column) + 1)
        throw std::out_of_range("outside the bands");
    return (column < row ? bands.lower(row) : column == row ? bands.diagonal(row) : bands.upper(row))[0];
}

class System final : public bvplab::DiscreteSystem {
public:
    System(const Held& method, const Problem& problem, const bvplab::Mesh& mesh)
        : loan_(problem),
          adapter_(hold(method->attr("discretize")(loan_.object(), nb::cast(mesh, nb::rv_policy::copy)))),
          quantities_(nb::cast<std::vector<std::size_t>>(adapter_->attr("quantities"))) {}

    [[nodiscard]] std::size_t size() const override { return quantities_.size(); }
    [[nodiscard]] std::size_t quantity(std::size_t entry) const override { return quantities_[entry]; }

    void start(const bvplab::Solution& guess, std::span<double> u) override {
        const Lock lock;
        copy_into(u, adapter_->attr("start")(nb::cast(guess, nb::rv_policy::copy)), "what start() returns");
    }

    void residual(std::span<const double> u, std::span<double> r) override {
        const Lock lock;
        copy_into(r, adapter_->attr("residual")(array_of(u)), "what residual() returns");
    }

    [[nodiscard]] bvplab::Solution solution(std::span<const double> u) override {
        const Lock lock;
        return nb::cast<bvplab::Solution>(adapter_->attr("solution")(array_of(u)));
    }

    [[nodiscard]] std::vector<std::size_t> depends_on(std::size_t row) const override {
        const Lock lock;
        return nb::cast<std::vector<std::size_t>>(adapter_->attr("depends_on")(row));
    }

    void linearize(std::span<const double> u, std::span<double> r) override {
        const Lock lock;
        const nb::object entries = adapter_->attr("jacobian")(array_of(u));
        if (entries.is_none()) return DiscreteSystem::linearize(u, r);
        residual(u, r);
        for (const bvplab::Entry& entry : matrix().entries()) entry_of(matrix(), entry.row, entry.column) = 0;
        const auto table = nb::cast<Array>(entries);
        for (std::size_t i = 0; i + 2 < table.size(); i += 3) add(span_of(table).subspan(i, 3));
    }

private:
    void add(std::span<const double> entry) try {
        entry_of(matrix(), static_cast<std::size_t>(entry[0]), static_cast<std::size_t>(entry[1])) += entry[2];
    } catch (const std::out_of_range&) {
        throw std::invalid_argument(fmt::format(
            "jacobian() has an entry in row {} and column {}, which depends_on() lacks", entry[0], entry[1]));
    }

    Loan<const Problem> loan_;
    Held adapter_;
    std::vector<std::size_t> quantities_;
};

class Discretization final : public bvplab::Discretization {
public:
    explicit Discretization(Held adapter) : adapter_(std::move(adapter)) {}

    [[nodiscard]] Reason why_not(const Problem& problem) const override {
        return with_problem<Reason>(adapter_, "why_not", problem);
    }
    [[nodiscard]] bvplab::Order order() const override {
        const auto [at_nodes, between_nodes] = declared<std::pair<int, int>>(adapter_, "order");
        return {at_nodes, between_nodes};
    }
    [[nodiscard]] bool needs_uniform_mesh() const override { return declared<bool>(adapter_, "needs_uniform_mesh"); }
    [[nodiscard]] bvplab::Rates declared_rates() const override {
        return {declared<int>(adapter_, "derivative_order"), declared<int>(adapter_, "logarithm_power"),
                declared<bool>(adapter_, "is_exponential"), declared<bool>(adapter_, "is_uniform")};
    }
    [[nodiscard]] std::vector<double> own_nodes(const Problem& problem, std::size_t intervals) const override {
        return with_problem<std::vector<double>>(adapter_, "own_nodes", problem, intervals);
    }
    [[nodiscard]] std::unique_ptr<bvplab::DiscreteSystem> discretize(const Problem& problem, const bvplab::Mesh& mesh,
                                                                     const bvplab::Hints& /*hints*/) const override {
        const Lock lock;
        return std::make_unique<System>(adapter_, problem, mesh);
    }

private:
    Held adapter_;
};

class MeshFamily final : public bvplab::MeshFamily {
public:
    explicit MeshFamily(Held adapter) : adapter_(std::move(adapter)) {}

    [[nodiscard]] Reason why_not(const Problem& problem, std::size_t intervals) const override {
        return with_problem<Reason>(adapter_, "why_not", problem, intervals);
    }
    [[nodiscard]] std::vector<double> nodes(const Problem& problem, std::size_t intervals) const override {
        return with_problem<std::vector<double>>(adapter_, "nodes", problem, intervals);
    }
    [[nodiscard]] bool has_logarithm() const override { return declared<bool>(adapter_, "has_logarithm"); }

private:
    Held adapter_;
};

class NonlinearSolver final : public bvplab::NonlinearSolver {
public:
    explicit NonlinearSolver(Held adapter) : adapter_(std::move(adapter)) {}

    [[nodiscard]] bool uses_linear_solver() const override { return declared<bool>(adapter_, "uses_linear_solver"); }
    [[nodiscard]] Outcome solve(bvplab::NonlinearTask& task, std::span<double> u) override {
        const Lock lock;
        const Loan<bvplab::NonlinearTask> loan(task);
        const nb::object end = adapter_->attr("solve")(loan.object(), array_of(u));
        copy_into(u, end[0], "what solve() returns");
        return outcome_of(end[1]);
    }

private:
    Held adapter_;
};

class LinearSolver final : public bvplab::LinearSolver {
public:
    explicit LinearSolver(Held adapter) : adapter_(std::move(adapter)) {}

    [[nodiscard]] Reason why_not(const bvplab::Matrix& a) const override {
        const Lock lock;
        return nb::cast<Reason>(with_matrix("why_not", a));
    }
    [[nodiscard]] Outcome prepare(const bvplab::Matrix& a) override {
        const Lock lock;
        return outcome_of(with_matrix("prepare", a));
    }
    [[nodiscard]] Outcome solve(std::span<const double> b, std::span<double> x) override {
        const Lock lock;
        const nb::object end = adapter_->attr("solve")(array_of(b));
        copy_into(x, end[0], "what solve() returns");
        return outcome_of(end[1]);
    }
    [[nodiscard]] std::size_t iterations_of_last_solve() const override {
        return declared<std::size_t>(adapter_, "iterations");
    }

private:
    [[nodiscard]] nb::object with_matrix(const char* name, const bvplab::Matrix& a) const {
        std::vector<double> table;
        for (const bvplab::Entry& entry : a.entries())
            table.insert(table.end(), {static_cast<double>(entry.row), static_cast<double>(entry.column), entry.value});
        const std::size_t count = table.size() / 3;
        return adapter_->attr(name)(a.structure(), array_of(std::move(table), {count, 3}), array_of(a.column_scales()));
    }

    Held adapter_;
};

bvplab::Option option_from(nb::handle declared) {
    const nb::object value = declared.attr("default");
    bvplab::Option option{
        nb::cast<std::string>(declared.attr("name")), 0,
        nb::cast<std::string>(declared.attr("help")), nb::cast<std::vector<std::string>>(declared.attr("choices")),
        nb::cast<double>(declared.attr("least")),     nb::cast<double>(declared.attr("most"))};
    if (nb::isinstance<nb::str>(value)) {
        option.default_value = nb::cast<std::string>(value);
    } else if (nb::isinstance<nb::int_>(value)) {
        option.default_value = nb::cast<int>(value);
    } else {
        option.default_value = nb::cast<double>(value);
    }
    return option;
}

template <class Interface, class Method>
bvplab::Factory<Interface> factory_of(Held description, std::vector<bvplab::Option> declared_options) {
    return [description = std::move(description), all = std::move(declared_options)](const bvplab::Options& options) {
        const Lock lock;
        nb::dict values;
        for (const bvplab::Option& option : all) {
            const char* name = option.name.c_str();
            if (std::holds_alternative<int>(option.default_value)) values[name] = options.integer(name);
            if (std::holds_alternative<double>(option.default_value)) values[name] = options.real(name);
            if (std::holds_alternative<std::string>(option.default_value)) values[name] = options.text(name);
        }
        return std::make_unique<Method>(hold(description->attr("make")(values)));
    };
}

}  // namespace

bvplab::Plugin plugin_from(nb::handle description) {
    const auto text = [&](const char* name) { return nb::cast<std::string>(description.attr(name)); };
    bvplab::PluginInfo info{text("name"),
                            text("summary"),
                            {},
                            nb::cast<std::vector<std::string>>(description.attr("variants")),
                            text("version")};
    for (const nb::handle option : description.attr("options")) info.options.push_back(option_from(option));
    const Held held = hold(nb::borrow(description));
    const std::string kind = text("kind");
    if (kind == "mesh") return {info, factory_of<bvplab::MeshFamily, MeshFamily>(held, info.options)};
    if (kind == "linear") return {info, factory_of<bvplab::LinearSolver, LinearSolver>(held, info.options)};
    if (kind == "nonlinear") return {info, factory_of<bvplab::NonlinearSolver, NonlinearSolver>(held, info.options)};
    return {info, factory_of<bvplab::Discretization, Discretization>(held, info.options)};
}

}  // namespace python
