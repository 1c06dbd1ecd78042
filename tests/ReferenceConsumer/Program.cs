// Runs every reference case in the folder that is named, and the self-test, on each build of the core that runs here.
using System.Runtime.InteropServices;
using NativeKalman;
using ReferenceConsumer;

Console.WriteLine(
    $"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.RuntimeIdentifier}: {Backend.Native}"
);
int failures = 0;
foreach (InstructionSet instructionSet in Backend.InstructionSets)
{
    var backend = Backend.Create(new() { InstructionSet = instructionSet });
    var tally = new Tally();
    foreach (string folder in Directory.GetDirectories(args[0]))
    {
        ModelCases.Check(folder, backend, tally);
    }

    KernelCases.CheckMatrixFunctions(Path.Combine(args[0], "matrix-functions.json"), backend, tally);
    KernelCases.CheckSplineSpaces(Path.Combine(args[0], "spline-spaces.json"), backend, tally);
    foreach (SelfTestCheck check in SelfTest.Run(backend))
    {
        tally.Record(check.Passed, check.ToString());
    }

    Console.WriteLine($"{backend}: {tally.Passed} passed, {tally.Failed} failed");
    failures += tally.Failed;
}

return failures == 0 ? 0 : 1;
