using Spa3G.Coordinator.Effects;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Signals;

/// <summary>The best hit of a signal, with the verdict of its own tests.</summary>
internal sealed record SignalLead(PairRow Hit, SnpEffect? Effect);
