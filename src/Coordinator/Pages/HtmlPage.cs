using System.Net;
using System.Text;
using System.Text.Json;

namespace Spa3G.Coordinator.Pages;

/// <summary>One HTML file that holds its styles, scripts and data, and may load nothing else.</summary>
internal static class HtmlPage
{
    /// <param name="scripts">
    /// Embedded assets, run in order after D3 and page.js. They build the page inside its main element.
    /// </param>
    /// <param name="writeData">Writes the JSON value that the scripts see as DATA.</param>
    public static void Write(Stream page, string title, string[] scripts, Action<Utf8JsonWriter> writeData)
    {
        page.Write(
            """
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none';
              script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:">
            <link rel="icon" href="data:,">
            <title>
            """u8
        );
        page.Write(Encoding.UTF8.GetBytes(WebUtility.HtmlEncode(title)));
        page.Write("</title>\n<style>\n"u8);
        CopyAsset("page.css", page);
        page.Write("</style>\n</head>\n<body>\n<main></main>\n"u8);
        page.Write("<noscript>This page needs JavaScript. The TSV files hold the same results.</noscript>\n"u8);

        // The writer's default encoder escapes <, > and &, so no name can end the element.
        page.Write("<script type=\"application/json\" id=\"data\">"u8);
        using (var json = new Utf8JsonWriter(page))
        {
            writeData(json);
        }

        page.Write("</script>\n<script>\n/* D3\n"u8);
        CopyAsset("d3.LICENSE", page);
        page.Write("*/\n"u8);
        CopyAsset("d3.min.js", page);
        page.Write("</script>\n<script>\n\"use strict\";\n"u8);
        CopyAsset("page.js", page);
        foreach (string script in scripts)
        {
            CopyAsset(script, page);
        }

        page.Write("</script>\n</body>\n</html>\n"u8);
    }

    private static void CopyAsset(string name, Stream page)
    {
        using Stream asset = typeof(HtmlPage).Assembly.GetManifestResourceStream(name)
            ?? throw new InvalidOperationException($"The asset {name} is not embedded.");
        asset.CopyTo(page);
    }
}
