// The defaults of the plugin interfaces. Their destructors are defined here so that each type has one home.
#include <bvplab/eigensolver.hpp>
#include <bvplab/mesh_family.hpp>
#include <bvplab/nonlinear_solver.hpp>

namespace bvplab {

InputError::InputError(const std::string& message) : std::invalid_argument(message) {}

Evaluator::~Evaluator() = default;
NonlinearTask::~NonlinearTask() = default;

LinearSolver::~LinearSolver() = default;
std::optional<std::string> LinearSolver::why_not(const Matrix& /*a*/) const { return std::nullopt; }
std::size_t LinearSolver::iterations_of_last_solve() const { return 0; }
void LinearSolver::work_with_team(Team& /*team*/) {}

NonlinearSolver::~NonlinearSolver() = default;
std::optional<std::string> NonlinearSolver::why_not(const DiscreteSystem& /*system*/) const { return std::nullopt; }
bool NonlinearSolver::uses_linear_solver() const { return true; }

Discretization::~Discretization() = default;
void Discretization::configure(const Problem& /*problem*/, double /*tolerance*/) {}
std::optional<std::string> Discretization::why_not(const Problem& /*problem*/) const { return std::nullopt; }
std::string Discretization::description() const { return {}; }
bool Discretization::needs_uniform_mesh() const { return false; }
std::unique_ptr<Discretization> Discretization::companion() const { return nullptr; }
int Discretization::local_errors(const Solution& /*solution*/, std::span<const double> /*allowed*/,
                                 std::span<double> /*errors*/) const {
    return 0;
}
Rates Discretization::declared_rates() const { return {}; }
std::vector<double> Discretization::own_nodes(const Problem& /*problem*/, std::size_t /*intervals*/) const {
    return {};
}

MeshFamily::~MeshFamily() = default;
std::optional<std::string> MeshFamily::why_not(const Problem& /*problem*/, std::size_t /*intervals*/) const {
    return std::nullopt;
}
bool MeshFamily::has_logarithm() const { return false; }

std::optional<std::string> Eigensolver::why_not(const Problem& /*problem*/) const {
    return "it finds only eigenvalues";
}

std::unique_ptr<DiscreteSystem> Eigensolver::discretize(const Problem& /*problem*/, const Mesh& /*mesh*/,
                                                        const Hints& /*hints*/) const {
    throw InputError("an Eigensolver has no discrete system");
}

}  // namespace bvplab
