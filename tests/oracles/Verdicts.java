import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import org.xcsp.parser.callbacks.SolutionChecker;

/** Asks the official XCSP3 checker about many assignments in one process.
 *  Each line of input is a file, a tab and an instantiation. Each line of output is its verdict. */
public class Verdicts {
    public static void main(String[] arguments) throws Exception {
        BufferedReader lines = new BufferedReader(new InputStreamReader(System.in));
        PrintStream verdicts = System.out;
        for (String line; (line = lines.readLine()) != null;) {
            String[] parts = line.split("\t");
            ByteArrayOutputStream printed = new ByteArrayOutputStream();
            System.setOut(new PrintStream(printed));
            try {
                new SolutionChecker(
                    parts[0], new ByteArrayInputStream(parts[1].getBytes()), null, null, false);
                verdicts.println(printed.toString().lines()
                    .filter(each -> !each.startsWith("LOG")).findFirst().orElse("nothing"));
            } catch (ArrayIndexOutOfBoundsException outside) {
                verdicts.println("INVALID index");
            } catch (Throwable error) {
                verdicts.println(("FAILED " + error + " " + printed).replace('\n', ' '));
            }
        }
    }
}
