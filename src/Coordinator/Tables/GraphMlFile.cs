using System.Text;
using System.Xml;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Signals;
using Spa3G.Coordinator.Tallies;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Tables;

/// <summary>network.graphml.</summary>
internal sealed class GraphMlFile(Study study, XmlWriter xml)
{
    private const string Namespace = "http://graphml.graphdrawing.org/xmlns";

    // P-values go in as -log10 p, because a double cannot hold 1e-512.
    private static readonly string[] NodeKeys =
    [
        "name string",
        "chr string",
        "start long",
        "end long",
        "snps int",
        "neglog10p_gene double",
        "main_effect boolean",
        "background boolean",
    ];

    private static readonly string[] EdgeKeys =
    [
        "trait string",
        "neglog10p_interaction double",
        "neglog10p_overall double",
        "interaction_level string",
        "max_r2 double",
        "shared_snps int",
        "verdict string",
        "neglog10p_model double",
        "neglog10p_robust double",
        "interaction_r2 double",
        "neglog10p_adjusted double",
    ];

    public static void Write(Stream file, Study study, List<NetworkEdge> edges)
    {
        var settings = new XmlWriterSettings
        {
            Indent = true,
            NewLineChars = "\n",
            Encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        };
        using var xml = XmlWriter.Create(file, settings);
        var writer = new GraphMlFile(study, xml);
        var nodes = new Node?[study.Genes.Count];
        foreach (NetworkEdge edge in edges)
        {
            nodes[edge.Hit.Gene1] = Node.Merge(nodes[edge.Hit.Gene1], edge.Trait, edge.Hit.Gene1, edge.LogPGene1);
            nodes[edge.Hit.Gene2] = Node.Merge(nodes[edge.Hit.Gene2], edge.Trait, edge.Hit.Gene2, edge.LogPGene2);
        }

        xml.WriteStartElement("graphml", Namespace);
        writer.WriteKeys("node", NodeKeys);
        writer.WriteKeys("edge", EdgeKeys);
        xml.WriteStartElement("graph");
        xml.WriteAttributeString("id", "spa3g");
        xml.WriteAttributeString("edgedefault", "undirected");
        xml.WriteElementString(
            "desc",
            string.Join(' ', Verdicts.PastThreshold.Select(verdict => $"Verdict {verdict.Name()}: {verdict.Meaning()}"))
        );
        for (int gene = 0; gene < nodes.Length; gene++)
        {
            if (nodes[gene] is { } node)
            {
                writer.WriteNode(gene, node);
            }
        }

        edges.ForEach(writer.WriteEdge);
        xml.WriteEndDocument();
    }

    private void WriteKeys(string owner, string[] keys)
    {
        foreach (string key in keys)
        {
            string[] nameAndType = key.Split(' ');
            xml.WriteStartElement("key");
            xml.WriteAttributeString("id", nameAndType[0]);
            xml.WriteAttributeString("for", owner);
            xml.WriteAttributeString("attr.name", nameAndType[0]);
            xml.WriteAttributeString("attr.type", nameAndType[1]);
            xml.WriteEndElement();
        }
    }

    private void WriteNode(int index, Node node)
    {
        Gene gene = study.Genes[index];
        xml.WriteStartElement("node");
        xml.WriteAttributeString("id", $"n{index}");
        WriteData("name", gene.Name);
        if (gene.Chromosome is not null)
        {
            WriteData("chr", gene.Chromosome);
            WriteData("start", $"{gene.Start}");
            WriteData("end", $"{gene.End}");
        }

        WriteData("snps", gene.Variants.Length);
        WriteData("neglog10p_gene", JsonNumbers.NegLog10(node.LogP));
        WriteData("main_effect", node.MainEffect ? "true" : "false");
        if (node.Background is bool background)
        {
            WriteData("background", background ? "true" : "false");
        }

        xml.WriteEndElement();
    }

    private void WriteEdge(NetworkEdge edge)
    {
        xml.WriteStartElement("edge");
        xml.WriteAttributeString("source", $"n{edge.Hit.Gene1}");
        xml.WriteAttributeString("target", $"n{edge.Hit.Gene2}");
        WriteData("trait", edge.Trait.Name);
        WriteData("neglog10p_interaction", JsonNumbers.NegLog10(edge.Hit.LogPInteraction));
        WriteData("neglog10p_overall", JsonNumbers.NegLog10(edge.Hit.LogPOverall));
        WriteData("interaction_level", Encoding.UTF8.GetString(edge.Level.Name()));
        WriteData("max_r2", edge.Hit.MaxR2);
        WriteData("shared_snps", edge.Hit.SharedSnps);
        WriteData("verdict", edge.Hit.Verdict.Name() ?? "NA");
        WriteData("neglog10p_model", JsonNumbers.NegLog10(edge.Hit.LogPModel));
        WriteData("neglog10p_robust", JsonNumbers.NegLog10(edge.Hit.LogPRobust));
        WriteData("interaction_r2", edge.Hit.InteractionR2);
        WriteData("neglog10p_adjusted", JsonNumbers.NegLog10(edge.Hit.LogPAdjusted));
        xml.WriteEndElement();
    }

    private void WriteData(string key, double value)
    {
        if (double.IsFinite(value))
        {
            WriteData(key, NumberText.Text(value));
        }
    }

    private void WriteData(string key, string text)
    {
        xml.WriteStartElement("data");
        xml.WriteAttributeString("key", key);
        xml.WriteString(text.All(IsPlain) ? text : string.Concat(text.EnumerateRunes().Select(Printable)));
        xml.WriteEndElement();
    }

    private static bool IsPlain(char letter) => letter is >= ' ' and < '\uD800';

    // XML cannot hold these characters, even escaped.
    private static Rune Printable(Rune rune) => rune.Value is < ' ' or 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune;

    /// <summary>A gene's best own test among the traits in which it has an edge.</summary>
    private sealed record Node(double LogP, bool MainEffect, bool? Background)
    {
        public static Node Merge(Node? node, TraitSummary trait, int gene, double logP) =>
            new(
                double.MinNumber(node?.LogP ?? logP, logP),
                node?.MainEffect == true || trait.HasMainEffect(logP),
                node?.Background == true ? true : trait.BackgroundGenes?.Contains(gene)
            );
    }
}
