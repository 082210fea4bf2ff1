import scala.collection.mutable

/** Times one of the paper's cases on one of Scala's maps, and prints ns for each entry, a sample a line.
  * Arguments: peer, workload, keys, entries.
  */
object Driver {
  // Each JVM loads one of these, so the calls are inlined and LongMap's keys stay unboxed.
  abstract class Subject {
    def put(key: Long): Unit
    def find(key: Long): Long
    def delete(key: Long): Unit
  }

  final class Original extends Subject {
    private val map = new mutable.LongMap[Long]
    def put(key: Long): Unit = map.update(key, key)
    def find(key: Long): Long = map(key)
    def delete(key: Long): Unit = map -= key
  }

  final class General extends Subject {
    private val map = new mutable.HashMap[Long, Long]
    def put(key: Long): Unit = map.update(key, key)
    def find(key: Long): Long = map(key)
    def delete(key: Long): Unit = map -= key
  }

  val EntriesPerSample = 1 << 19
  val random = new java.util.Random(1)
  @volatile var sink = 0L

  def shuffled(keys: Array[Long]): Array[Long] = {
    val order = keys.clone
    for (i <- 1 until order.length) {
      val j = random.nextInt(i + 1)
      val moved = order(i); order(i) = order(j); order(j) = moved
    }
    order
  }

  def fill(map: Subject, keys: Array[Long]): Subject = {
    var i = 0
    while (i < keys.length) { map.put(keys(i)); i += 1 }
    map
  }

  def removeHalf(map: Subject, keys: Array[Long]): Subject = {
    var i = 0
    while (i < keys.length / 2) { map.delete(keys(i)); i += 1 }
    map
  }

  def lookUp(map: Subject, keys: Array[Long]): Unit = {
    var i = 0
    var sum = 0L
    while (i < keys.length) { sum += map.find(keys(i)); i += 1 }
    sink = sum
  }

  def main(args: Array[String]): Unit = {
    val Array(peer, workload, keyKind, size) = args
    val entries = size.toInt
    val keys = Array.tabulate(entries)(i => if (keyKind == "Dense") i.toLong else random.nextLong)
    val passes = Array.fill(math.max(1, EntriesPerSample / entries))((shuffled(keys), shuffled(keys)))
    def empty: Subject = if (peer == "ScalaLongMap") new Original else new General
    lazy val filled = fill(empty, passes(0)._1)
    val (warmUps, samples) = if (passes.length > 1) (10, 11) else (1, 3)
    for (sample <- 1 to warmUps + samples) {
      System.gc()
      val start = System.nanoTime
      for ((inserts, lookups) <- passes) workload match {
        case "Lookup" => lookUp(filled, lookups)
        case "Fill"   => lookUp(fill(empty, inserts), lookups)
        case "Refill" => lookUp(fill(removeHalf(fill(empty, inserts), lookups), inserts), lookups)
      }
      if (sample > warmUps) println((System.nanoTime - start).toDouble / entries / passes.length)
    }
  }
}
